"""What was measured on each workload, and the data file that keeps it."""

import csv
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Result:
    """Times are in seconds, and None where there is no valid one."""

    name: str
    # The date and the processor.
    measured: str
    ours: float | None = None
    avx2: float | None = None
    leader: str = "none"
    peer: float | None = None
    # What went wrong with libhungarian, and with peers for reasons other than being slow.
    faults: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    @property
    def ratio(self) -> float | None:
        return self.peer / self.ours if self.peer and self.ours and not self.faults else None


# Each group's results, under its name.
Results = dict[str, list[Result]]

_COLUMNS = "group", "workload", "against", "its_ms", "ours_ms", "ratio", "ours_avx2_ms", "measured"


def ratios(results: list[Result]) -> list[float]:
    return [result.ratio for result in results if result.ratio]


def _cell(value: float | None, scale: float = 1) -> str:
    return "" if value is None else f"{float(f'{value * scale:.4g}'):g}"


def load(path: Path) -> Results:
    results: Results = {}
    for row in csv.DictReader(path.read_text().splitlines() if path.exists() else []):
        ours, avx2, peer = (
            float(row[column]) / 1e3 if row[column] else None
            for column in ("ours_ms", "ours_avx2_ms", "its_ms")
        )
        result = Result(row["workload"], row["measured"], ours, avx2, row["against"], peer)
        results.setdefault(row["group"], []).append(result)
    return results


def save(results: Results, path: Path) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(_COLUMNS)
        for group, rows in results.items():
            for row in rows:
                peer, ours, avx2 = (_cell(time, 1e3) for time in (row.peer, row.ours, row.avx2))
                writer.writerow(
                    [group, row.name, row.leader, peer, ours, _cell(row.ratio), avx2, row.measured]
                )
