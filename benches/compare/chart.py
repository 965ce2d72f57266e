"""The chart: each workload's ratio as a dot on a log scale, with one line for each group."""

import math
from html import escape
from statistics import geometric_mean

from report import figure
from results import Results, ratios
from workloads import GROUPS

WIDTH, PLOT_LEFT, PLOT_RIGHT = 880, 260, 770
TOP, ROW_HEIGHT, BOTTOM = 92, 36, 62

# The chart has its own background, so it can be read whichever theme the page and the viewer have.
STYLE = """
text { font: 14px system-ui, -apple-system, "Segoe UI", Arial, sans-serif; fill: #1f2328 }
.title { font-size: 18px; font-weight: 600 }
.strong { font-weight: 600 }
.note { font-size: 13px; fill: #59636e }
.card { fill: #ffffff; stroke: #d1d9e0 }
.grid { stroke: #e4e8ec }
.even { stroke: #59636e; stroke-width: 1.5 }
.win { fill: #0969da; fill-opacity: 0.55 }
.loss { fill: #d1570a }
.mean { stroke: #1f2328; stroke-width: 3; stroke-linecap: round }
@media (prefers-color-scheme: dark) {
  text { fill: #f0f6fc }
  .note { fill: #9198a1 }
  .card { fill: #0d1117; stroke: #3d444d }
  .grid { stroke: #262c36 }
  .even { stroke: #9198a1 }
  .win { fill: #58a6ff; fill-opacity: 0.7 }
  .loss { fill: #f0883e }
  .mean { stroke: #f0f6fc }
}
"""


def _text(x: float, y: float, words: str, kind: str = "", anchor: str = "start") -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text class="{kind}" {place}>{escape(words)}</text>'


def _upright(x: float, top: float, bottom: float, kind: str) -> str:
    return f'<line class="{kind}" x1="{x:.1f}" x2="{x:.1f}" y1="{top}" y2="{bottom}"/>'


def _ticks(values: list[float]) -> list[float]:
    """Round numbers that enclose the values and 1."""
    low, high = min([1, *values]), max([2, *values])
    steps = (1, 2, 5) if high / low < 1000 else (1,)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    marks = [step * 10.0**power for power in powers for step in steps]
    first, last = max(m for m in marks if m <= low), min(m for m in marks if m >= high)
    return [mark for mark in marks if first <= mark <= last]


def chart(results: Results) -> str:
    groups = {
        GROUPS[name].caption: group
        for name, group in results.items()
        if ratios(group) and not GROUPS[name].instead
    }
    ticks = _ticks([ratio for group in groups.values() for ratio in ratios(group)])
    plot_bottom = TOP + ROW_HEIGHT * len(groups)
    height = plot_bottom + BOTTOM

    def x_of(ratio: float) -> float:
        share = math.log(ratio / ticks[0]) / math.log(ticks[-1] / ticks[0])
        return PLOT_LEFT + share * (PLOT_RIGHT - PLOT_LEFT)

    title = "How many times faster libhungarian is than the fastest peer"
    size = f'width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} role="img">',
        f"<title>{title}</title><style>{STYLE}</style>",
        f'<rect class="card" x="0.5" y="0.5" width="{WIDTH - 1}" height="{height - 1}" rx="8"/>',
        _text(20, 34, title, "title"),
        _text(20, 56, "A dot is one workload, and a bar is its group's geometric mean.", "note"),
        _text(WIDTH - 20, TOP - 4, "Mean", "note", "end"),
        _text(
            (PLOT_LEFT + PLOT_RIGHT) / 2,
            plot_bottom + 44,
            "Peer's time / ours, on one thread (log scale). Under 1x is a loss.",
            "note",
            "middle",
        ),
    ]
    for tick in ticks:
        parts.append(_upright(x_of(tick), TOP - 6, plot_bottom, "even" if tick == 1 else "grid"))
        parts.append(_text(x_of(tick), plot_bottom + 20, f"{tick:g}x", "note", "middle"))
    for row, (caption, group) in enumerate(groups.items()):
        y, mean = TOP + ROW_HEIGHT * (row + 0.5), geometric_mean(ratios(group))
        parts.append(_text(20, y + 5, caption))
        # Neighbours take turns at three heights, so that they do not hide each other.
        for rank, ratio in enumerate(sorted(ratios(group))):
            place = f'cx="{x_of(ratio):.1f}" cy="{y + (0, -6, 6)[rank % 3]}"'
            parts.append(f'<circle class="{"win" if ratio >= 1 else "loss"}" {place} r="4"/>')
        parts.append(_upright(x_of(mean), y - 12, y + 12, "mean"))
        parts.append(_text(WIDTH - 20, y + 5, figure(mean, "x"), "strong", "end"))
    return "\n".join([*parts, "</svg>\n"])
