"""The table of figures."""

import datetime
import importlib.metadata
import os
import platform
import subprocess
from pathlib import Path
from statistics import geometric_mean

from library import Library
from race import Result

BEGIN, END = "<!-- comparison: begin -->", "<!-- comparison: end -->"

# Each group's results, under its caption.
Results = dict[str, list[Result]]


def ratios(results: list[Result]) -> list[float]:
    return [result.ratio for result in results if result.ratio]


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


def _setting(library: Library, seed: int) -> str:
    pins = Path(__file__).with_name("requirements.txt").read_text().split()
    names = (pin.partition("==")[0] for pin in pins)
    peers = ", ".join(f"{name} {importlib.metadata.version(name)}" for name in names)
    rustc = subprocess.run(["rustc", "--version"], capture_output=True, text=True, check=True)
    return (
        f"Measured on {datetime.datetime.now(datetime.UTC).date()} with seed {seed}, on one of the "
        f"{os.cpu_count()} logical cores of: {_processor()}, {platform.system()} "
        f"{platform.machine()}.\n"
        f"libhungarian {library.version()} was built by {' '.join(rustc.stdout.split()[:2])}, and "
        f"its default vector level there is {library.default_level()}.\n"
        f"The peers ran under Python {platform.python_version()}: {peers}."
    )


def table(results: Results, library: Library, seed: int) -> str:
    lines = [
        _setting(library, seed),
        "",
        "| Workload | Fastest peer | Peer, ms | Ours, ms | Peer / ours | Ours with AVX2, ms |",
        "|---|---|---:|---:|---:|---:|",
    ]
    for caption, group in results.items():
        lines.append(f"| **{caption}** | | | | **{summary(group)}** | {avx2_summary(group)} |")
        for row in group:
            ratio = figure(row.ratio, "x") + (" (a loss)" if row.ratio and row.ratio < 1 else "")
            peer, ours, avx2 = map(milliseconds, (row.peer, row.ours, row.avx2))
            lines.append(f"| {row.name} | {row.leader} | {peer} | {ours} | {ratio} | {avx2} |")
    return "\n".join(lines)


def with_table(page: str, new_table: str) -> str:
    """The page with what lies between its markers replaced."""
    before, _, rest = page.partition(BEGIN)
    _, end, after = rest.partition(END)
    if not end:
        raise SystemExit(f"the page needs the lines {BEGIN} and {END}")
    return f"{before}{BEGIN}\n\n{new_table}\n\n{END}{after}"
