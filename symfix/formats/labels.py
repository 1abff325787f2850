"""Cells as node labels."""

import re
from collections.abc import Hashable

from symfix.formats.contents import at_line
from symfix.formats.rows import Row, is_missing

_WHOLE = re.compile(r"([-+]?\d{1,18})([.,]0*)?", re.ASCII)


def label_rows(rows: list[Row]) -> list[list[Hashable]]:
    """Whole numbers become ints if all labels are such; padding is dropped."""
    first_line: dict[str, int] = {}
    for row in rows:
        for cell in row.cells:
            first_line.setdefault(cell, row.line)
    for cell, line in first_line.items():
        if not cell.isalnum() and _is_several(cell, first_line):
            problem = f"ambiguous: {cell[:30]!r} may be one node or several"
            raise at_line(line, f"{problem}; use one separator throughout")

    given = [cell for cell in first_line if not is_missing(cell)]
    whole = {cell: match[1] for cell in given if (match := _WHOLE.fullmatch(cell))}
    labels: dict[str, Hashable] = {cell: cell for cell in first_line if cell}
    if len(whole) == len(given):
        spellings: dict[int, str] = {}
        for cell, digits in whole.items():
            if (other := spellings.setdefault(int(digits), digits)) != digits:
                raise at_line(
                    first_line[cell],
                    f"ambiguous: {other} and {digits} may be one node; spell them alike",
                )
        plain = all(str(value) == digits for value, digits in spellings.items())
        labels = {cell: int(digits) if plain else digits for cell, digits in whole.items()}
    elif len(given) > 3 and len(whole) == len(given) - 1:
        odd = next(cell for cell in given if cell not in whole)
        if re.search(r"\d|^-?inf(inity)?$", odd.lower()):
            raise at_line(
                first_line[odd], f"all nodes are whole numbers except {odd[:30]!r}; correct it"
            )
    return [[labels[cell] for cell in row.cells if cell in labels] for row in rows]


def _is_several(cell: str, labels: dict[str, int]) -> bool:
    """A cell that is made of numbers or of other labels is a row with another separator."""
    parts = [part for part in re.split(r"[\s,;|]+", cell) if part]
    whole = parts in ([], [cell]) or _WHOLE.fullmatch(cell)
    return not whole and (all(p in labels for p in parts) or all(p.isdigit() for p in parts))
