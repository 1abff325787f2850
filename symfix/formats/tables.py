"""Delimited text: one hyperedge a line, membership pairs, or an incidence matrix."""

import re
from collections import defaultdict
from collections.abc import Hashable
from fractions import Fraction

from symfix.errors import SymfixError
from symfix.formats.contents import Contents, at_line, weight_from_text
from symfix.formats.labels import label_rows
from symfix.formats.matrix import frame, looks_like_matrix, read_matrix
from symfix.formats.rows import (
    EDGE_WORDS,
    NODE_WORDS,
    NUMBER,
    WEIGHT_WORDS,
    Row,
    names,
    set_apart,
    split_rows,
)
from symfix.structure.foreign import DIRECTED

TABLE_FORMATS = (
    "edges",
    "weighted-edges",
    "pairs",
    "reversed-pairs",
    "matrix",
    "transposed-matrix",
)
_NOT_MEMBERS = "time|timestamp|date|year|size|type|comment|note|remark"


def read_table(text: str, format: str | None) -> Contents:
    rows, comments = split_rows(text)
    if format in (None, "matrix", "transposed-matrix"):
        table = frame(rows)
        if format is None and looks_like_matrix(table):
            if not (table.header and table.labelled):
                raise SymfixError(
                    "ambiguous: a table of 0 and 1 may be an incidence matrix or a list of "
                    "hyperedges; pass --format matrix (a row for each node), transposed-matrix or "
                    "edges"
                )
            format = "transposed-matrix" if names(EDGE_WORDS, table.header.cells[0]) else "matrix"
        if format:
            return _noting(read_matrix(table, format != "matrix"), table.titles)

    konect = re.match(r"%\s*(bip|sym|asym)\b", comments[0]) if comments else None
    if konect and konect[1] == "asym":
        raise SymfixError(DIRECTED)
    if konect and format is None:  # its further columns are a weight and a time
        rows = [Row(row.line, row.cells[:3]) for row in rows]
        format = (
            "pairs"
            if konect[1] == "bip"
            else "edges"
            if len(rows[0].cells) < 3
            else "weighted-edges"
        )
    skipped, rows = set_apart(rows)
    header = skipped[-1].cells if skipped else []
    format = format or _detect(header, rows)
    if format in ("edges", "weighted-edges"):
        return _noting(_read_edges(header, rows, format == "weighted-edges"), skipped)
    if not skipped and _is_lone_pair(rows):
        skipped, rows = rows[:1], rows[1:]
    return _noting(_read_pairs(header, rows, format == "reversed-pairs"), skipped)


def _noting(contents: Contents, skipped: list[Row]) -> Contents:
    contents.remarks[:0] = [
        f"took line {row.line} for a heading: {' '.join(row.cells)[:50]!r}" for row in skipped
    ]
    return contents


def _columns(header: list[str], words: str) -> list[int]:
    return [place for place, cell in enumerate(header) if names(words, cell)]


def _detect(header: list[str], rows: list[Row]) -> str:
    nodes, edges, weights = (_columns(header, w) for w in (NODE_WORDS, EDGE_WORDS, WEIGHT_WORDS))
    widths = {len(row.cells) for row in rows}
    if len(nodes) == len(edges) == 1 and max(widths) <= len(header):
        return "pairs" if nodes < edges else "reversed-pairs"
    if widths == {2 + len(weights)}:
        graph = "weighted-edges" if weights else "edges"
        raise SymfixError(
            "ambiguous: two columns may be the edges of a graph or memberships; pass --format "
            f"{graph}, pairs (node, hyperedge) or reversed-pairs (hyperedge, node)"
        )
    last = [row.cells[-1] for row in rows]
    others = {cell for row in rows for cell in row.cells[:-1]}
    if not header and min(widths) > 1 and all(map(NUMBER.fullmatch, last)):
        in_words = not any(map(NUMBER.fullmatch, others))
        if in_words or (
            all(map(str.isdigit, others)) and any(re.search(r"[.,]0*[1-9]|/", c) for c in last)
        ):
            raise SymfixError(
                "ambiguous: the last number of each line may be a node or a weight; pass --format "
                "edges or weighted-edges"
            )
    return "edges"


def _read_edges(header: list[str], rows: list[Row], last_is_weight: bool) -> Contents:
    for place in _columns(header, _NOT_MEMBERS):
        raise SymfixError(f"the column {header[place]!r} does not look like a node; remove it")
    weight_columns = _columns(header, WEIGHT_WORDS)
    names_edges = len(header) > 1 and (not header[0] or names(f"{EDGE_WORDS}|id|index", header[0]))
    members, weights = [], []
    for line, cells in rows:
        place = weight_columns[0] if weight_columns else len(cells) - 1
        if last_is_weight or weight_columns:
            weights.append(_weight(line, cells[place] if place < len(cells) else ""))
            members.append(Row(line, cells[names_edges:place] + cells[place + 1 :]))
        else:
            members.append(Row(line, cells[names_edges:]))
    edges = label_rows(members)
    for row in (row for row, edge in zip(rows, edges, strict=True) if not edge):
        raise at_line(row.line, "this hyperedge has no node; remove it")
    return Contents("one hyperedge a line", edges, weights or None)


def _weight(line: int, cell: str) -> Fraction:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell):
        raise at_line(
            line, f"ambiguous: the comma in {cell} may be decimal or mark thousands; remove it"
        )
    try:
        return weight_from_text(cell.replace(",", "."))
    except SymfixError as error:
        raise at_line(line, error) from None


def _is_lone_pair(rows: list[Row]) -> bool:
    """A first pair of words that never recur would be a hyperedge of one isolated node."""
    first = rows[0].cells
    later = {cell for row in rows[1:] for cell in row.cells}
    return len(rows) > 2 and later.isdisjoint(first) and not any(map(NUMBER.fullmatch, first))


def _read_pairs(header: list[str], rows: list[Row], reverse: bool) -> Contents:
    named = _columns(header, NODE_WORDS) + _columns(header, EDGE_WORDS)
    by_name = len(header) > 2 and len(named) == 2
    node, edge = named if by_name else (1, 0) if reverse else (0, 1)
    weight_columns = _columns(header, WEIGHT_WORDS) if len(header) > 2 else [2]
    for line, cells in rows:
        if len(cells) <= max(node, edge) or not (cells[node] and cells[edge]):
            raise at_line(line, "expected a node and a hyperedge; complete the pair")
        if any(k < len(cells) and cells[k] not in ("1", "1.0") for k in weight_columns):
            raise at_line(
                line, "a pair has a third entry, but the models do not weigh memberships; remove it"
            )
    nodes, edges = (
        label_rows([Row(row.line, [row.cells[k]]) for row in rows]) for k in (node, edge)
    )
    members: dict[Hashable, list[Hashable]] = defaultdict(list)
    for row, own, name in zip(rows, nodes, edges, strict=True):
        if not (own and name):
            raise at_line(row.line, "expected a node and a hyperedge; complete the pair")
        members[name[0]] += own
    order = "hyperedge, node" if edge < node else "node, hyperedge"
    return Contents(f"({order}) pairs", list(members.values()))
