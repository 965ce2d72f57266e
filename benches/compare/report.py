"""The tables of figures."""

import datetime
import importlib.metadata
import os
import platform
import subprocess
from collections import Counter
from pathlib import Path
from statistics import geometric_mean, quantiles

import libhungarian

from results import Result, Results, ratios
from workloads import GROUPS

BEGIN, END = "<!-- comparison: begin -->", "<!-- comparison: end -->"


def figure(value: float | None, unit: str = "") -> str:
    """About three significant digits, with no exponent."""
    if value is None:
        return "-"
    return (
        f"{value:.{0 if value >= 100 else 1 if value >= 10 else 2 if value >= 0.1 else 3}f}{unit}"
    )


def milliseconds(seconds: float | None) -> str:
    return figure(None if seconds is None else seconds * 1e3)


def summary(results: list[Result]) -> str:
    if not (known := ratios(results)):
        return "no ratios"
    return f"mean {figure(geometric_mean(known), 'x')}, least {figure(min(known), 'x')}"


def avx2_summary(results: list[Result]) -> str:
    """How many times the default level's time AVX2 takes."""
    slowdowns = [result.avx2 / result.ours for result in results if result.avx2 and result.ours]
    if not slowdowns:
        return "-"
    return f"mean {figure(geometric_mean(slowdowns), 'x')}, most {figure(max(slowdowns), 'x')}"


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or platform.machine())


def stamp() -> str:
    return f"{datetime.datetime.now(datetime.UTC).date()} on {_processor()}"


def _setting(seed: int) -> str:
    pins = Path(__file__).with_name("requirements.txt").read_text().split()
    names = (pin.partition("==")[0] for pin in pins)
    peers = ", ".join(f"{name} {importlib.metadata.version(name)}" for name in names)
    rustc = subprocess.run(["rustc", "--version"], capture_output=True, text=True, check=True)
    return (
        f"Last measured {stamp()} ({platform.system()} {platform.machine()}), on one of its "
        f"{os.cpu_count()} logical cores, with seed {seed}.\n"
        f"libhungarian {libhungarian.__version__} was built by "
        f"{' '.join(rustc.stdout.split()[:2])}, and "
        f"its default vector level there is {libhungarian.vector_level()}.\n"
        f"The peers ran under Python {platform.python_version()}: {peers}."
    )


def _table(heading: str, rows: list[list[str]]) -> str:
    rule = ["---"] * (heading.count("|") + 1)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in ([heading], rule, *rows))


def _group_row(name: str, results: list[Result]) -> list[str]:
    group, rated = GROUPS[name], [result for result in results if result.ratio]
    leaders = Counter(result.leader for result in rated).most_common()
    weakest = min(rated, key=lambda result: result.ratio or 0, default=None)
    return [
        f"{group.caption} (`{name}`)",
        group.instead or ", ".join(f"{peer} ({wins})" for peer, wins in leaders),
        f"**{figure(geometric_mean(ratios(rated)) if rated else None, 'x')}**",
        f"{figure(weakest.ratio, 'x')}: {weakest.name}" if weakest else "-",
        avx2_summary(results),
    ]


def _distribution(results: list[Result]) -> str:
    known = ratios(results)
    steps = quantiles(known, n=20, method="inclusive")
    cells = [figure(ratio, "x") for ratio in (min(known), *(steps[at] for at in (0, 4, 9, 14, 18)))]
    lost = f"{sum(ratio < 1 for ratio in known) / len(known):.0%}"
    table = _table("Least | 5% | 25% | Median | 75% | 95% | Lost", [[*cells, lost]])
    return f"The ratios of the {len(known)} generated problems:\n\n{table}"


def _losses(results: Results) -> str:
    rows = [
        [f"{row.name} (`{name}`)", row.leader, *map(milliseconds, (row.peer, row.ours)), ratio]
        for name, group in results.items()
        for row in group
        if row.ratio and row.ratio < 1 and (ratio := figure(row.ratio, "x"))
    ]
    count = sum(map(len, results.values()))
    if not rows:
        return f"None of the {count} workloads is a loss."
    table = _table("Workload | Against | Its time, ms | Ours, ms | Ratio", rows)
    return f"Every loss, {len(rows)} of the {count} other workloads:\n\n{table}"


def tables(results: Results, seed: int) -> str:
    columns = "Mean ratio | Least ratio | Our time with AVX2"
    rows = {name: _group_row(name, group) for name, group in results.items()}
    if not any(result.avx2 for group in results.values() for result in group):
        columns = columns.rpartition(" | ")[0]
        rows = {name: row[:-1] for name, row in rows.items()}
    peers = [row for name, row in rows.items() if not GROUPS[name].instead]
    parts = [_table(f"Group | Fastest peers (workloads led) | {columns}", peers)]
    if others := [row for name, row in rows.items() if GROUPS[name].instead]:
        parts += ["These have no peer, and are not in the chart:"]
        parts += [_table(f"Group | Against | {columns}", others)]
    if "generated" in results:
        parts.append(_distribution(results["generated"]))
    parts.append(_losses({name: group for name, group in results.items() if name != "generated"}))
    if unrated := [row.name for group in results.values() for row in group if not row.ratio]:
        parts.append(f"No peer finished these, so they count in no mean: {'; '.join(unrated)}.")
    return "\n\n".join([*parts, _setting(seed)])


def with_tables(page: str, new_tables: str) -> str:
    """The page with what lies between its markers replaced."""
    before, _, rest = page.partition(BEGIN)
    _, end, after = rest.partition(END)
    if not end:
        raise SystemExit(f"the page needs the lines {BEGIN} and {END}")
    return f"{before}{BEGIN}\n\n{new_tables}\n\n{END}{after}"
