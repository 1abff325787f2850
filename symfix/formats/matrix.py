"""Incidence matrices: a row for each node and a column for each hyperedge, or the reverse."""

import re
from collections.abc import Hashable
from typing import NamedTuple

from symfix.errors import SymfixError
from symfix.formats.contents import Contents, at_line
from symfix.formats.labels import label_rows
from symfix.formats.rows import PREAMBLE, Row

_ZERO = re.compile(r"0([.,]0*)?(e[-+]0+)?|false|", re.IGNORECASE)
_ONE = re.compile(r"1([.,]0*)?(e[-+]0+)?|true", re.IGNORECASE)


class Frame(NamedTuple):
    titles: list[Row]
    header: Row | None
    body: list[Row]
    #: Whether the first column names the rows.
    labelled: bool


def _is_bit(cell: str) -> bool:
    return bool(_ZERO.fullmatch(cell) or _ONE.fullmatch(cell))


def _is_heading(cells: list[str], place: int) -> bool:
    """A title or the column names, as opposed to a row of entries with a slip in it."""
    if len(cells) == 1:
        return place == 0 and not _is_bit(cells[0])
    names = cells[1:]
    counting = any(names == [str(k + first) for k in range(len(names))] for first in (0, 1, 2))
    if counting and (len(names) > 2 or not cells[0]):
        return True
    words = [name for name in names if not _is_bit(name)]
    return 2 * len(words) > len(names) and len(set(words)) == len(words)


def frame(rows: list[Row]) -> Frame:
    """Tell the entries from the labels around them."""

    first = max(
        (k + 1 for k in range(min(PREAMBLE, len(rows) - 1)) if _is_heading(rows[k].cells, k)),
        default=0,
    )
    body = rows[first:]
    labels = [row.cells[0] for row in body]
    labelled = len(set(labels)) == len(labels) and not all(map(_is_bit, labels))
    width = max(len(row.cells) for row in body)
    header = rows[first - 1] if first and len(rows[first - 1].cells) >= max(2, width - 1) else None
    labelled |= header is not None and not header.cells[0]
    return Frame(rows[: first - (header is not None)], header, body, labelled)


def looks_like_matrix(table: Frame) -> bool:
    """A few slips are allowed, so that they are reported as such. Lists do not repeat a node."""
    entries = [row.cells[table.labelled :] for row in table.body]
    bits = [[cell for cell in row if cell and _is_bit(cell)] for row in entries]
    share = sum(map(len, bits)) / max(1, sum(bool(cell) for row in entries for cell in row))
    repeats = any(len(set(row)) < len(row) for row in bits)
    return max(map(len, entries)) > 1 and (share == 1 or (share >= 0.6 and repeats))


def read_matrix(table: Frame, transposed: bool) -> Contents:
    _, header, body, labelled = table
    columns = max(len(row.cells) for row in body) - labelled
    if header:
        columns = max(columns, len(header.cells) - labelled)
    has_zeros = any(cell and _ZERO.fullmatch(cell) for row in body for cell in row.cells[labelled:])
    ones = []
    for index, row in enumerate(body):
        entries = row.cells[labelled:]
        if has_zeros and (len(entries) != columns or "" in entries):
            raise at_line(row.line, f"expected {columns} entries, each 0 or 1; complete the row")
        for column, cell in enumerate(entries):
            if not _is_bit(cell):
                raise at_line(row.line, f"the entry {cell[:30]!r} is not 0 or 1; correct it")
            ones += [(index, column)] * bool(_ONE.fullmatch(cell))

    row_names = [
        Row(row.line, [row.cells[0] if labelled else str(k)]) for k, row in enumerate(body, 1)
    ]
    column_cells = header.cells[-columns:] if header else [str(k + 1) for k in range(columns)]
    if (
        labelled
        and column_cells == [row.cells[0] for row in row_names]
        and set(ones) == {(b, a) for a, b in ones}
        and not any(a == b for a, b in ones)
    ):
        raise SymfixError(
            "this is an adjacency matrix, not an incidence matrix; list its edges, one a line"
        )
    named = (
        [Row(header.line if header else 1, [cell]) for cell in column_cells]
        if transposed
        else row_names
    )
    nodes = label_rows(named)
    if len({tuple(node) for node in nodes}) < len(nodes) or not all(nodes):
        raise SymfixError("a node's name is missing or repeated in the matrix; name each once")
    edges: list[list[Hashable]] = [[] for _ in range(len(body) if transposed else columns)]
    for node, edge in ((b, a) if transposed else (a, b) for a, b in ones):
        edges[edge] += nodes[node]
    form = f"an incidence matrix with a {'column' if transposed else 'row'} for each node"
    contents = Contents(form, [edge for edge in edges if edge])
    return contents.leave_out(
        len(nodes) - len({node for edge in edges for node in edge}), edges.count([])
    )
