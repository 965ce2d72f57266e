"""Races libhungarian against its peers on one thread, and checks the optima.

A ratio is the fastest peer's time over ours. Each group that is run whole, with the default seed,
replaces its figures in docs/: comparison.csv, the tables of performance.md, and comparison.svg.
Start it with `make compare ARGS='...'`.
"""

import argparse
import sys
import time
from pathlib import Path

import libhungarian

import report
from chart import chart
from race import Race
from results import Result, load, save
from workloads import GROUPS, Workload, workloads

DOCS = Path(__file__).resolve().parents[2] / "docs"
PAGE, DATA, CHART = "performance.md", "comparison.csv", "comparison.svg"
SEED = 1


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("make compare", description=__doc__)
    option = parser.add_argument
    option("groups", nargs="*", metavar="GROUP", help=", ".join(GROUPS))
    option("--only", default="", metavar="TEXT", help="run the workloads whose name contains this")
    option("--seed", type=int, default=SEED, help="another seed gives other instances")
    option("--leaders-only", action="store_true", help="race only the last leaders, for tuning")
    option("--output", type=Path, metavar="FOLDER", help="write any run's figures here instead")
    arguments = parser.parse_args()
    if unknown := set(arguments.groups) - set(GROUPS):
        parser.error(f"no such group: {', '.join(sorted(unknown))}")
    return arguments


class Comparison:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.seed, self.leaders_only = arguments.seed, arguments.leaders_only
        self.avx2 = libhungarian.vector_level() == "AVX-512"
        self.leaders = {row.name: row.leader for rows in load(DOCS / DATA).values() for row in rows}

    def run(self, workload: Workload, cap: float) -> Result:
        contest, result = workload.contest(self.seed), Result(workload.name, report.stamp())
        leader = self.leaders.get(workload.name)
        peers = sorted(contest.rivals(), key=lambda peer: peer != leader)
        if self.leaders_only and leader in peers:
            del peers[1:]
        Race(contest, result, cap).run(self.avx2, peers)
        if contest.baseline:
            result.faults += result.left_out
        return result

    def publish(self, group: str, rows: list[Result], folder: Path) -> None:
        """The other groups keep the figures that they have in the folder."""
        known = load(folder / DATA) | {group: rows}
        folder.mkdir(parents=True, exist_ok=True)
        save({name: known[name] for name in GROUPS if name in known}, folder / DATA)
        # Read back, so that the page and the chart show the file's rounded figures.
        results = load(folder / DATA)
        tables = report.tables(results, self.seed)
        (folder / PAGE).write_text(report.with_tables((DOCS / PAGE).read_text(), tables))
        (folder / CHART).write_text(chart(results))


def print_result(result: Result) -> None:
    peer, ours, avx2 = map(report.milliseconds, (result.peer, result.ours, result.avx2))
    ratio = report.figure(result.ratio, "x")
    print(f"{result.name:40}{result.leader:>12}{peer:>10}{ours:>10}{ratio:>9}{avx2:>10}")
    for note in [*(f"FAULT: {fault}" for fault in result.faults), *result.left_out]:
        print(f"    {note}")
    sys.stdout.flush()


def main() -> None:
    arguments = parse_arguments()
    comparison = Comparison(arguments)
    is_standard = not (arguments.only or arguments.leaders_only) and arguments.seed == SEED
    output = arguments.output or (DOCS if is_standard else None)
    if output:
        # Missing markers should show before the long run, not after it.
        report.with_tables((DOCS / PAGE).read_text(), "")

    chosen = {
        group: matching
        for group in arguments.groups or GROUPS
        if (matching := [each for each in workloads(group) if arguments.only in each.name])
    }
    if not chosen:
        sys.exit("no workload matches")
    failed: list[str] = []
    for group, members in chosen.items():
        print(f"{group:40}{'against':>12}{'its ms':>10}{'our ms':>10}{'ratio':>9}{'AVX2 ms':>10}")
        rows, start = [], time.perf_counter()
        for workload in members:
            rows.append(comparison.run(workload, GROUPS[group].cap))
            print_result(rows[-1])
        print(f"{group}: {report.summary(rows)}, after {time.perf_counter() - start:.0f} s")
        faulty = [row.name for row in rows if row.faults]
        failed += faulty
        if output and not faulty:
            comparison.publish(group, rows, output)
            print(f"updated {DATA}, {PAGE} and {CHART} in {output}")
        print()
    if failed:
        sys.exit(f"these failed, and their groups were not written: {'; '.join(failed)}")


if __name__ == "__main__":
    main()
