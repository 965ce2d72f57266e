"""Races libhungarian against its peers on one thread, and checks the optima.

A ratio is the fastest peer's best time over ours. A full run rewrites the table in
docs/performance.md and draws docs/comparison.svg. Start it with `make compare ARGS='...'`.
"""

import argparse
import sys
from functools import partial
from pathlib import Path

import report
from chart import chart
from library import Library
from race import PeerCache, Race, Result
from workloads import GROUPS, Workload, workloads

DOCS = Path(__file__).resolve().parents[2] / "docs"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("make compare", description=__doc__)
    option = parser.add_argument
    option("groups", nargs="*", metavar="GROUP", help=", ".join(GROUPS))
    option("--only", default="", metavar="TEXT", help="run the workloads whose name contains this")
    option("--seed", type=int, default=1, help="another seed gives other instances")
    option("--cached-peers", action="store_true", help="reuse the peers' last times, for tuning")
    option("--output", type=Path, metavar="FOLDER", help="write the page and the chart of any run")
    option("--library", type=Path, required=True, help="the folder of the shared library")
    option("--cache", type=Path, required=True, help="the file of the peers' last times")
    arguments = parser.parse_args()
    if unknown := set(arguments.groups) - set(GROUPS):
        parser.error(f"no such group: {', '.join(sorted(unknown))}")
    return arguments


class Comparison:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.seed, self.reuses_peers = arguments.seed, arguments.cached_peers
        self.library, self.avx2 = Library(arguments.library), Library(arguments.library, "AVX2")
        self.cache = PeerCache(arguments.cache)
        self.last_leader: dict[str, str] = {}

    def run(self, workload: Workload, cap: float) -> Result:
        contest, result = workload.contest(self.seed), Result(workload.name)
        race = Race(contest, result, cap)
        result.ours = race.time_ours(self.library)
        if self.avx2.is_supported():
            result.avx2 = race.time_ours(self.avx2)

        key = f"{workload.name}, seed {self.seed}"
        if contest.baseline:
            peers = race.time_peers({"ours, cold": partial(contest.baseline, self.library)}, "")
            result.faults += result.left_out
        elif self.reuses_peers and (cached := self.cache.get(key)) is not None:
            peers = cached
        else:
            peers = race.time_peers(contest.peers, self.last_leader.get(workload.family, ""))
            self.cache.put(key, peers)
        race.judge(peers)
        self.last_leader[workload.family] = result.leader
        return result


def print_result(result: Result) -> None:
    peer, ours, avx2 = map(report.milliseconds, (result.peer, result.ours, result.avx2))
    ratio = report.figure(result.ratio, "x")
    print(f"{result.name:32}{result.leader:>11}{peer:>10}{ours:>10}{ratio:>9}{avx2:>10}")
    for note in [*(f"OURS {fault}" for fault in result.faults), *result.left_out]:
        print(f"    {note}")
    sys.stdout.flush()


def main() -> None:
    arguments = parse_arguments()
    comparison = Comparison(arguments)
    is_full = not (arguments.groups or arguments.only or arguments.cached_peers)
    output = arguments.output or (DOCS if is_full else None)
    if output:
        # Missing markers should show before the long run, not after it.
        report.with_table((DOCS / "performance.md").read_text(), "")

    results: report.Results = {}
    for group in arguments.groups or GROUPS:
        caption, cap = GROUPS[group]
        if chosen := [workload for workload in workloads(group) if arguments.only in workload.name]:
            print(f"{group:32}{'peer':>11}{'its ms':>10}{'our ms':>10}{'ratio':>9}{'AVX2 ms':>10}")
            rows = results[caption] = []
            for workload in chosen:
                rows.append(comparison.run(workload, cap))
                print_result(rows[-1])
            print(f"{group}: {report.summary(rows)}; AVX2 time: {report.avx2_summary(rows)}\n")

    if not results:
        sys.exit("no workload matches")
    if failed := [row.name for rows in results.values() for row in rows if row.faults]:
        sys.exit(f"libhungarian failed on: {'; '.join(failed)}")
    if output:
        table = report.table(results, comparison.library, arguments.seed)
        page = report.with_table((DOCS / "performance.md").read_text(), table)
        output.mkdir(parents=True, exist_ok=True)
        (output / "performance.md").write_text(page)
        (output / "comparison.svg").write_text(chart(results))
        print(f"wrote performance.md and comparison.svg in {output}")


if __name__ == "__main__":
    main()
