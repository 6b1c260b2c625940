"""Line plots as SVG, and tables as Markdown."""

import math
from pathlib import Path

WIDTH, HEIGHT = 760, 420
LEFT, RIGHT, TOP, BOTTOM = 70, 560, 40, 365
COLOURS = ["#777777", "#d62728", "#1f77b4", "#2ca02c", "#9467bd", "#ff7f0e", "#17becf", "#8c564b",
           "#e377c2", "#aaaa22"]

Points = list[tuple[float, float]]


def markdown_table(head: list[str], rows: list[list[str]]) -> str:
    return "\n".join("| " + " | ".join(row) + " |" for row in [head, ["---"] * len(head), *rows])


class Axis:
    """Maps values to pixels, between round ends."""

    def __init__(self, values: list[float], log: bool, start: int, end: int) -> None:
        self.log, self.start, self.end = log, start, end
        low, high = self.scaled(min(values)), self.scaled(max(values))
        step = 1.0
        if not log and high > low:
            step = 10 ** math.floor(math.log10((high - low) / 2))
            step *= 1 if high - low <= 8 * step else 2
        first = math.floor(low / step)
        last = max(math.ceil(high / step), first + 1)
        self.low, self.high = first * step, last * step
        self.ticks = [10.0 ** i if log else i * step for i in range(first, last + 1)]

    def scaled(self, value: float) -> float:
        return math.log10(value) if self.log else value

    def pixel(self, value: float) -> str:
        share = (self.scaled(value) - self.low) / (self.high - self.low)
        return f"{self.start + share * (self.end - self.start):.1f}"


def text(x: object, y: object, words: str, more: str = 'text-anchor="middle"') -> str:
    return f'<text x="{x}" y="{y}" {more}>{words}</text>'


class Plot:
    def __init__(self, title: str, x_label: str, y_label: str, log_x: bool, log_y: bool) -> None:
        self.title, self.x_label, self.y_label = title, x_label, y_label
        self.log_x, self.log_y = log_x, log_y
        self.lines: dict[str, Points] = {}

    def add(self, name: str, points: Points) -> None:
        known = [point for point in points if not math.isnan(point[1])]
        if known:
            self.lines[name] = known

    def frame(self, x: Axis, y: Axis) -> list[str]:
        parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>',
                 text((LEFT + RIGHT) / 2, 24, self.title, 'text-anchor="middle" font-size="15"'),
                 text((LEFT + RIGHT) / 2, HEIGHT - 14, self.x_label),
                 text(-(TOP + BOTTOM) / 2, 20, self.y_label,
                      'text-anchor="middle" transform="rotate(-90)"')]
        for tick in x.ticks:
            parts += [f'<path d="M{x.pixel(tick)} {TOP}V{BOTTOM}" stroke="#ddd"/>',
                      text(x.pixel(tick), BOTTOM + 18, f"{tick:,.10g}")]
        for tick in y.ticks:
            parts += [f'<path d="M{LEFT} {y.pixel(tick)}H{RIGHT}" stroke="#ddd"/>',
                      text(LEFT - 6, y.pixel(tick), f"{tick:,.10g}", 'text-anchor="end" dy="4"')]
        return parts

    def save(self, path: Path) -> None:
        points = [point for line in self.lines.values() for point in line]
        if not points:
            return
        x = Axis([point[0] for point in points], self.log_x, LEFT, RIGHT)
        y = Axis([point[1] for point in points], self.log_y, BOTTOM, TOP)
        parts = self.frame(x, y)
        for row, (name, line) in enumerate(self.lines.items()):
            pen = f'stroke="{COLOURS[row % len(COLOURS)]}" stroke-width="2" fill="none"'
            pixels = " ".join(f"{x.pixel(a)},{y.pixel(b)}" for a, b in line)
            parts += [f'<polyline points="{pixels}" {pen}/>',
                      f'<path d="M{RIGHT + 14} {TOP + 20 * row + 8}h20" {pen}/>',
                      text(RIGHT + 40, TOP + 20 * row + 12, name, "")]
        path.write_text(
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" '
            f'width="{WIDTH}" font-family="sans-serif" font-size="12">\n'
            + "\n".join(parts) + "\n</svg>\n")
