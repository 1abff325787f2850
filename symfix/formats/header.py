"""What the heading above a list of hyperedges says about its columns."""

import re
from itertools import pairwise
from typing import NamedTuple

from symfix.formats.contents import at_line
from symfix.formats.rows import EDGE_WORDS, WEIGHT_WORDS, Row, names

_INDEX_WORDS = rf"{EDGE_WORDS}|id|index|no\.?|unnamed: 0"
_NUMBERED = re.compile(r"(.*?)(\d+)")


class Columns(NamedTuple):
    """The columns that hold no node."""

    #: Whether the first one names or numbers the hyperedges.
    indexed: bool = False
    weight: int | None = None


def columns_under(heading: Row, rows: list[Row], guessing: bool) -> Columns:
    """A heading is a header if the nodes' columns form a series, such as a, b, c. If it has no
    trace of one it is a title, unless it fits the table so well that it may name other columns.
    """
    cells, widths = heading.cells, {len(row.cells) for row in rows}
    weight = next((k for k, cell in enumerate(cells) if names(WEIGHT_WORDS, cell)), None)
    firsts = [row.cells[0] for row in rows]
    unique = len(set(firsts)) == len(firsts)
    if _is_series(cells) and max(widths) == len(cells) + 1 and _is_series(firsts):
        return Columns(indexed=True)  # R leaves the row names without a heading
    if len(cells) < max(widths):
        return Columns()
    indexed = unique and (not cells[0] or names(_INDEX_WORDS, cells[0]))
    members = [cell for k, cell in enumerate(cells) if k != weight and (k or not indexed)]
    if len(members) > 1 and _is_series(members):
        return Columns(indexed, weight)
    in_part = any(_is_series(list(pair)) for pair in pairwise(cells))
    if weight is not None or in_part or (guessing and widths == {len(cells)}):
        raise at_line(
            heading.line,
            "ambiguous: this may name columns that hold no nodes; remove such columns, or start "
            "the line with # if it is a title",
        )
    return Columns()


def _is_series(cells: list[str]) -> bool:
    lowered = [cell.lower() for cell in cells]
    if lowered in (["source", "target"], ["from", "to"], ["src", "dst"]):
        return True
    numbered = [match for cell in lowered if (match := _NUMBERED.fullmatch(cell[-40:]))]
    if len(numbered) == len(cells):
        steps = [(match[1], int(match[2]) - k) for k, match in enumerate(numbered)]
    else:
        steps = [(cell[:-1], ord(cell[-1:] or " ") - k) for k, cell in enumerate(lowered)]
    return len(set(steps)) == 1 and lowered != ["u", "v", "w"]  # w is usually a weight
