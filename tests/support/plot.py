"""Line plots and bar charts as SVG, and tables as Markdown."""

import math
from pathlib import Path
from typing import NamedTuple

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


def save_svg(path: Path, height: int, parts: list[str]) -> None:
    path.write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" '
        f'width="{WIDTH}" font-family="sans-serif" font-size="12">\n'
        f'<rect width="{WIDTH}" height="{height}" fill="white"/>\n'
        + "\n".join(parts) + "\n</svg>\n")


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
        parts = [text((LEFT + RIGHT) / 2, 24, self.title, 'text-anchor="middle" font-size="15"'),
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
        save_svg(path, HEIGHT, parts)


class Bar(NamedTuple):
    label: str
    value: float
    figure: str  # after the bar
    remark: str = ""  # after the figure, in grey
    is_ours: bool = True


def save_bars(path: Path, title: str, subtitle: str, panels: dict[str, list[Bar]],
              mark: float = 0) -> None:
    """Horizontal bars. Each panel has a heading and a scale of its own, with a line at `mark`."""
    start, longest, pitch = 230, 290, 24
    parts = [text(16, 28, title, 'font-size="17" font-weight="bold"'),
             text(16, 48, subtitle, 'fill="#555"')]
    y = 58
    for heading, bars in panels.items():
        if heading:
            y += pitch + 4
            parts.append(text(16, y - 6, heading, 'font-size="13" font-weight="bold"'))
        top, scale = y, longest / max(bar.value for bar in bars)
        for bar in bars:
            width, colour = max(bar.value * scale, 1), "#1f6fb4" if bar.is_ours else "#b0b0b0"
            parts += [
                text(start - 8, y + 17, bar.label, 'text-anchor="end" font-size="13"'),
                f'<rect x="{start}" y="{y + 4}" width="{width:.1f}" height="17" fill="{colour}"/>',
                text(f"{start + max(width, mark * scale) + 6:.1f}", y + 17,
                     f'<tspan font-weight="bold">{bar.figure}</tspan>'
                     f'<tspan dx="6" fill="#555">{bar.remark}</tspan>', "")]
            y += pitch
        if mark:
            x = f"{start + mark * scale:.1f}"
            parts += [f'<path d="M{x} {top}V{y + 4}" stroke="#222" stroke-dasharray="3 2"/>',
                      text(x, y + 17, f"{mark:g}×")]
            y += 16
    save_svg(path, y + 12, parts)
