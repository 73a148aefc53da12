"""Drawing what a batch affected, as SVG for a notebook."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING

from ._state import Question, State

if TYPE_CHECKING:
    from ._native import Sketch, Spot, Stroke

_COLORS = {"inserted": "#007a4d", "removed": "#d0311e", "changed": "#1565c0", None: "#808080"}
_EFFECTS = {"inserted": "new node", "removed": "removed node", "changed": "new label"}
_CHANGED, _TAKEN_BACK = "#ffe9a8", "#7b2fa8"
_LEGEND = (
    f'<span style="color:{_COLORS["inserted"]}">━ inserted</span> '
    f'<span style="color:{_COLORS["removed"]}">╍ removed</span> '
    f'<span style="color:{_COLORS["changed"]}">━ reweighted</span> '
    f'<span style="color:{_COLORS[None]}">─ unedited</span> '
    f'<span style="background:{_CHANGED};padding:0 4px">old → new</span> '
    f'<span style="border:2px solid {_TAKEN_BACK};padding:0 4px">taken back</span>'
)

_MAX_CHARS = 32
# In pixels: a letter, a line, the gaps between boxes, and the width at which pieces start a new row.
_LETTER, _LINE, _ACROSS, _DOWN, _PAGE = 7.3, 15, 84, 22, 900


@dataclass
class _Box:
    spot: Spot
    lines: list[str]
    x: float = 0
    y: float = 0
    width: float = 0

    @property
    def height(self) -> float:
        return _LINE * len(self.lines) + 10


def draw(state: State, revision: int, questions: list[Question] | None = None) -> str | None:
    """HTML with a picture for each of these queries, or of all, if that batch is still the last."""
    with state.lock:
        kept = [question for question in questions or state.answers if question in state.answers]
        sketches = [(asked, state.answers[asked].sketch()) for asked in kept if state.revision == revision]
    figures = "".join(_figure(str(asked), sketch) for asked, sketch in sketches if sketch)
    style = "font:12px sans-serif;color:#000;background:#fff;padding:8px;overflow-x:auto"
    # The classes keep MathJax from reading a name between dollar signs as a formula.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore" style="{style}">{figures}{_LEGEND}</div>'
        if figures
        else None
    )


def _text(text: str, limit: int = _MAX_CHARS) -> str:
    """A user's text, cut short, with what does not print spelled out."""
    shown = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text[: limit + 1])
    return shown if len(shown) <= limit else shown[:limit] + "…"


def _figure(heading: str, sketch: Sketch) -> str:
    boxes = {spot["id"]: _Box(spot, _lines(spot)) for spot in sketch["nodes"]}
    width, height = _lay_out(boxes, sketch["edges"])
    pairs = {(edge["tail"], edge["head"]) for edge in sketch["edges"]}
    edges = [
        _edge(edge, boxes[edge["tail"]], boxes[edge["head"]], (edge["head"], edge["tail"]) in pairs, sketch)
        for edge in reversed(sketch["edges"])
    ]
    caption = ". ".join(filter(None, [sketch["totals"], sketch["left_out"]]))
    return (
        f"<div><b>{escape(_text(heading, 100))}</b>: {escape(caption)}</div>"
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        'font-family="monospace" font-size="12" text-anchor="middle" style="display:block;max-width:none">'
        f"{''.join(line for line, _ in edges)}{''.join(label for _, label in edges)}"
        f"{''.join(map(_node, boxes.values()))}</svg>"
    )


def _lines(spot: Spot) -> list[str]:
    lines = [_text(spot["name"]), *([_EFFECTS[spot["effect"]]] if spot["effect"] else [])]
    for key, old, new in spot["values"]:
        before = "" if old is None else f"{_text(old)} → "
        parts = [f"{'' if key is None else _text(key) + ': '}{before}", _text(new)]
        lines += parts if before and sum(map(len, parts)) > _MAX_CHARS else ["".join(parts)]
    return lines + [f"and {spot['more']} more"] * bool(spot["more"])


def _pieces(nodes: list[int], edges: list[Stroke]) -> list[list[list[int]]]:
    """The connected pieces, each in layers by distance from its first edit. So no edge skips a layer."""
    around: dict[int, list[int]] = {node: [] for node in nodes}
    for edge in edges:
        around[edge["tail"]].append(edge["head"])
        around[edge["head"]].append(edge["tail"])
    depths: dict[int, int] = {}
    pieces = []
    for root in [edge["tail"] for edge in edges] + nodes:
        if root in depths:
            continue
        depths[root], pending = 0, deque([root])
        layers: list[list[int]] = []
        while pending:
            node = pending.popleft()
            layers += [[]] * (depths[node] == len(layers))
            layers[-1].append(node)
            for other in around[node]:
                if other not in depths:
                    depths[other] = depths[node] + 1
                    pending.append(other)
        pieces.append(layers)
    return pieces


def _lay_out(boxes: dict[int, _Box], edges: list[Stroke]) -> tuple[float, float]:
    """Places the boxes, and returns the picture's size."""
    left, top, right, bottom = 8.0, float(_DOWN), 0.0, 0.0
    for piece in _pieces(list(boxes), edges):
        layers = [[boxes[node] for node in layer] for layer in piece]
        widths = [16 + _LETTER * max(len(line) for box in layer for line in box.lines) for layer in layers]
        heights = [sum(box.height + _DOWN for box in layer) for layer in layers]
        if left > 8 and left + sum(widths) + _ACROSS * len(layers) > _PAGE:
            left, top = 8, bottom
        for layer, width, height in zip(layers, widths, heights, strict=True):
            y = top + (max(heights) - height) / 2
            for box in layer:
                box.x, box.y, box.width = left, y, width
                y += box.height + _DOWN
            left += width + _ACROSS
        right, bottom = max(right, left), max(bottom, top + max(heights))
    return right, bottom


def _node(box: _Box) -> str:
    spot = box.spot
    outline = f'"{_TAKEN_BACK}" stroke-width="2.5"' if spot["is_taken_back"] else f'"{_COLORS[None]}"'
    looks = {0: 'font-weight="bold"', **({1: f'fill="{_COLORS[spot["effect"]]}"'} if spot["effect"] else {})}
    lines = "".join(
        f'<text x="{box.x + box.width / 2:.0f}" y="{box.y + _LINE * (index + 1) + 1:.0f}" '
        f"{looks.get(index, '')}>{escape(line)}</text>"
        for index, line in enumerate(box.lines)
    )
    return (
        f'<rect x="{box.x:.0f}" y="{box.y:.0f}" width="{box.width:.0f}" height="{box.height}" rx="6" '
        f'fill="{_CHANGED if spot["is_changed"] else "#fff"}" stroke={outline}/>{lines}'
    )


def _curve(tail: _Box, head: _Box, has_reverse: bool) -> tuple[complex, complex, complex]:
    """The start, the control point and the end of an edge, as x + yj."""
    if tail is head:
        middle = complex(tail.x + tail.width / 2, tail.y)
        return middle - 10, middle - 30j, middle + 10
    shift = (6j if (tail.x, tail.y) < (head.x, head.y) else -6j) * has_reverse
    start = complex(tail.x + tail.width * (tail.x <= head.x), tail.y + tail.height / 2) + shift
    end = complex(head.x + head.width * (head.x <= tail.x), head.y + head.height / 2) + shift
    bulge = min(40 + abs(start - end) / 5, _ACROSS) + 3 * shift.imag if tail.x == head.x else 2 * shift
    return start, (start + end) / 2 + bulge, end


def _edge(edge: Stroke, tail: _Box, head: _Box, has_reverse: bool, sketch: Sketch) -> tuple[str, str]:
    """The line, and the label, which goes above all lines."""
    start, control, end = _curve(tail, head, has_reverse)
    color, middle = _COLORS[edge["effect"]], (start + 2 * control + end) / 4
    back = 9 * (control - end) / abs(control - end)

    def points(*points: complex) -> str:
        return " ".join(f"{point.real:.0f},{point.imag:.0f}" for point in points)

    dashes = ' stroke-dasharray="5 3"' if edge["effect"] == "removed" else ""
    arrow = (
        f'<polygon points="{points(end, end + back * (1 + 0.4j), end + back * (1 - 0.4j))}" fill="{color}"/>'
    )
    return (
        f'<path d="M{points(start)} Q{points(control, end)}" fill="none" stroke="{color}" '
        f'stroke-width="{2.2 if edge["effect"] else 1}"{dashes}/>{arrow if sketch["is_directed"] else ""}',
        f'<text x="{middle.real:.0f}" y="{middle.imag + 3:.0f}" font-size="10" fill="{color}" stroke="#fff" '
        f'stroke-width="4" paint-order="stroke">{escape(_text(edge["label"], 16))}</text>',
    )
