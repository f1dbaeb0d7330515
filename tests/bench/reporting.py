"""The benchmark's results as tables and as a plot."""

import math
from collections.abc import Callable, Sequence

from harness.project import Json

PLOT_WIDTH, PLOT_HEIGHT, PLOT_MARGIN = 720, 380, 60
CURVES = (
    ("interdictions", "p50", "#b3261e", ""),
    ("interdictions", "p99", "#b3261e", "6 4"),
    ("evaluations", "p50", "#1f5fbf", ""),
    ("evaluations", "p99", "#1f5fbf", "6 4"),
)


def table(title: str, rows: Sequence[Sequence[str]]) -> str:
    if len(rows) < 2:
        return ""
    widths = [max(len(row[column]) for row in rows) for column in range(len(rows[0]))]
    lines = (
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    )
    return "\n".join([title, *lines, "", ""])


def by_column(title: str, results: dict[str, Json], key: str, form: str) -> str:
    rows = {name: result[key] for name, result in results.items() if key in result}
    columns = list(dict.fromkeys(column for row in rows.values() for column in row))
    cells = [
        [name, *(format(row[column], form) if column in row else "" for column in columns)]
        for name, row in rows.items()
    ]
    return table(title, [["", *columns], *cells])


def flow_table(results: dict[str, Json]) -> str:
    def quantiles(latency: Json) -> str:
        return " / ".join("-" if value is None else f"{value:.0f}" for value in latency.values())

    rows = [
        [
            name,
            *(f"{result[key]:,.0f}" for key in ("payments", "offered", "rate", "stolenPercent")),
            *(quantiles(result["latencyMs"][topic]) for topic in ("interdictions", "evaluations")),
        ]
        for name, result in results.items()
        if "rate" in result
    ]
    heading = ["", "payments", "offered/s", "judged/s", "% stolen", "interdiction", "evaluation"]
    return table("Rate, and latency in ms (p50 / p99 / p99.9)", [heading, *rows])


def tables(results: dict[str, Json]) -> str:
    return (
        flow_table(results)
        + by_column("CPU per payment, ms", results, "cpuMsPerPayment", ".4f")
        + by_column("Peak resident memory, MB", results, "peakMegabytes", ".0f")
        + by_column("Bytes stored per payment", results, "bytesPerPayment", ",.0f")
        + by_column("Idle CPU, percent of a core", results, "idlePercentOfCore", ".2f")
        + by_column("Payments a second on one core", results, "paymentsPerCpuSecond", ",.0f")
        + by_column("Differences from a replay", results, "faults", "d")
    )


def label(x: float, y: float, text: str, anchor: str = "middle", colour: str = "#333") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{text}</text>'


def scale(
    highest: float, step: int, start: float, end: float
) -> tuple[range, Callable[[float], float]]:
    top = step * math.ceil(highest / step)
    return range(0, top + 1, step), lambda value: start + (end - start) * value / top


def latency_plot(results: Sequence[Json]) -> str:
    """SVG of latency against load."""
    right, bottom = PLOT_WIDTH - 2.5 * PLOT_MARGIN, PLOT_HEIGHT - PLOT_MARGIN
    slowest = max(result["latencyMs"]["evaluations"]["p99"] for result in results)
    rates, x = scale(max(result["offered"] for result in results), 1000, PLOT_MARGIN, right)
    times, y = scale(slowest, 25 * math.ceil(slowest / 200), bottom, PLOT_MARGIN / 2)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{PLOT_WIDTH}" height="{PLOT_HEIGHT}"'
        ' font-family="sans-serif" font-size="13">',
        '<rect width="100%" height="100%" fill="#fff"/>',
        label((PLOT_MARGIN + right) / 2, PLOT_HEIGHT - 14, "payments a second"),
        label(PLOT_MARGIN - 8, 14, "ms", "end"),
        *(label(x(rate), bottom + 20, f"{rate:,}") for rate in rates),
    ]
    for time in times:
        parts.append(f'<path d="M{PLOT_MARGIN} {y(time):.0f}H{right:.0f}" stroke="#ddd"/>')
        parts.append(label(PLOT_MARGIN - 8, y(time) + 4, str(time), "end"))
    for topic, quantile, colour, dashes in CURVES:
        measured = ((each["offered"], each["latencyMs"][topic][quantile]) for each in results)
        points = [(x(rate), y(time)) for rate, time in measured if time is not None]
        path = " ".join(f"{left:.0f},{top:.0f}" for left, top in points)
        parts.append(
            f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2"'
            f' stroke-dasharray="{dashes or "none"}"/>'
        )
        parts.append(
            label(right + 8, points[-1][1] + 4, f"{topic[:-1]} {quantile}", "start", colour)
        )
    return "\n".join([*parts, "</svg>", ""])
