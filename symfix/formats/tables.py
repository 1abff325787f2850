"""Delimited text: one hyperedge a line, membership pairs, or an incidence matrix."""

import re
from collections import defaultdict
from collections.abc import Hashable
from fractions import Fraction

from symfix.errors import SymfixError
from symfix.formats.contents import Contents, at_line, weight_from_text
from symfix.formats.header import Columns, columns_under
from symfix.formats.labels import label_rows, refuse_doubtful_labels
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


def read_table(text: str, format: str | None) -> Contents:
    (rows, comments), guessing = split_rows(text), format is None
    if comments and comments[0].startswith("%%MatrixMarket"):
        raise SymfixError(
            "MatrixMarket files are not read; keep just the pairs, for --format pairs"
        )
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
        try:
            if format:
                return _noting(read_matrix(table, format != "matrix"), table.titles)
        except SymfixError as error:
            hint = " (it looks like a matrix; if it is not, pass --format edges)" * guessing
            raise SymfixError(f"{error}{hint}") from None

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
        columns = columns_under(skipped[-1], rows, guessing) if skipped else Columns()
        return _noting(_read_edges(columns, rows, format == "weighted-edges", guessing), skipped)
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


def _read_edges(
    columns: Columns, rows: list[Row], last_is_weight: bool, guessing: bool
) -> Contents:
    members, weights = [], []
    for line, cells in rows:
        place = len(cells) - 1 if columns.weight is None else columns.weight
        if last_is_weight or columns.weight is not None:
            weights.append(_weight(line, cells[place] if place < len(cells) else ""))
            members.append(Row(line, cells[columns.indexed : place] + cells[place + 1 :]))
        else:
            members.append(Row(line, cells[columns.indexed :]))
    edges = label_rows(members)
    if guessing:
        refuse_doubtful_labels(members)
    for row in (row for row, edge in zip(rows, edges, strict=True) if not edge):
        raise at_line(row.line, "this hyperedge has no node; remove it")
    remarks = ["took the first column for the names of the hyperedges"] * columns.indexed
    return Contents("one hyperedge a line", edges, weights or None, remarks)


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
        if header[node:] and header[node].lower().endswith("s") and re.search("[,;]", cells[node]):
            raise at_line(line, "one cell holds several nodes; give each node a cell of its own")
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
