"""Split delimited text into rows of cells, and set titles and a header apart."""

import csv
import re
import unicodedata
from collections import Counter
from typing import NamedTuple

from symfix.errors import SymfixError
from symfix.formats.contents import at_line
from symfix.limits import enforce

NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|\.\d+)([eE][-+]?\d+)?|\d+/\d+", re.ASCII)
NODE_WORDS = "node|vertex|vertice|member|person|actor|agent|individual|author|user|student"
EDGE_WORDS = "hyperedge|edge|group|set|team|club|committee|paper|event|simplex"
WEIGHT_WORDS = "weight|count|multiplicity|frequency|value|strength"
_HEADER_WORD = re.compile(
    rf"(({NODE_WORDS}|{EDGE_WORDS}|{WEIGHT_WORDS}|source|target|src|dst|from|to|col|column|name|id)s?"
    r"([ _.-]?(id|name|label|\d+|[a-z]))?|unnamed: \d+)?"
)
_DELIMITERS = "\t;,|"
_COMMENT = re.compile(r'"?(#|%|//)')
_SPREADSHEET_ERROR = re.compile(r"#(REF!|VALUE!|DIV/0!|NUM!|NULL!|NAME\?)|^#N/A")
_QUOTED = re.compile(r'"[^"]*"')
_BRACKETED = re.compile(r"[\[({](.*)[\])}],?")
# Titles and a header take no more lines than this.
PREAMBLE = 6


class Row(NamedTuple):
    line: int
    cells: list[str]


class Sheet(NamedTuple):
    rows: list[Row]
    comments: list[str]


def split_rows(text: str) -> Sheet:
    """Trailing empty cells, empty rows and comments are dropped."""
    entries = text.count("\n") + max(map(text.count, _DELIMITERS + " "))
    # Padding and blank lines count here too, so this only stops what is plainly too large.
    enforce("incidences", entries // 4, f"it has about {entries} entries", "read a part of it")
    lines: list[tuple[int, str]] = []
    comments, delimiter = [], None
    for number, raw in enumerate(unicodedata.normalize("NFC", text).split("\n"), 1):
        line = raw.replace("\u200b", "").strip(" \xa0").removesuffix(" {}")  # NetworkX's edge data
        if declared := not lines and re.fullmatch(r'"?sep=(.)"?', line):
            delimiter = declared[1]
        elif "#" in line and (broken := _SPREADSHEET_ERROR.search(line)):
            raise at_line(number, f"{broken.group()} is a spreadsheet's error; correct that cell")
        elif _COMMENT.match(line.lstrip()):
            comments.append((number, line.strip()))
        elif line.strip(' \t,;|"\xa0'):
            lines.append((number, re.sub(r"\s+#(\s.*)?$", "", line) if "#" in line else line))
    if lines and _BRACKETED.fullmatch(lines[-1][1]):
        lines = [
            (n, m[1].replace("'", '"') if (m := _BRACKETED.fullmatch(s)) else s) for n, s in lines
        ]
    delimiter = delimiter or _delimiter([line for _, line in lines])
    rows = [Row(n, cells) for n, line in lines if (cells := _cells(n, line, delimiter))]
    if not rows:
        raise SymfixError("the file holds no data; it needs a hyperedge of two or more nodes")

    labels = {cell for row in rows for cell in row.cells} if comments else set()
    for number, comment in comments:
        if (first := comment.split(delimiter)[0].strip('" ')) in labels:
            raise at_line(number, f"ambiguous: {first} may be a node or start a comment; rename it")
    return Sheet(rows, [comment for _, comment in comments])


def _delimiter(lines: list[str]) -> str:
    """The mark that separates most lines; spaces if no other does."""
    votes: Counter[str] = Counter()
    for line in lines:
        bare = _QUOTED.sub("x", line).strip()
        votes.update([mark for mark in _DELIMITERS if mark in bare] or [" "] * (" " in bare))
    return max(_DELIMITERS + " ", key=lambda mark: votes[mark])


def _cells(number: int, line: str, delimiter: str) -> list[str]:
    if '"' in line:
        tight = re.sub(rf'"[ \xa0]+(?={re.escape(delimiter)}|$)', '"', line.strip(" "))
        try:
            (cells,) = csv.reader([tight], delimiter=delimiter, skipinitialspace=True, strict=True)
        except csv.Error:
            raise at_line(
                number, "a quotation mark is not closed or is misplaced; repair it"
            ) from None
    else:
        cells = line.split() if delimiter == " " else line.split(delimiter)
    cells = [cell.strip().replace("\xa0", " ") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def set_apart(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The titles and header, and the data.

    A leading row is no data if it is mostly words above a table of numbers; or if it shares no
    label with any later row, and reads like column names or is a lone phrase.
    """
    if (
        len(rows) > 1
        and rows[0].cells[2:]
        and rows[0].cells == ["", *map(str, range(len(rows[0].cells) - 1))]
    ):
        return rows[:1], rows[1:]  # as pandas numbers its columns
    wordy = [
        [cell for cell in row.cells if re.match(r"\D*?[^\W\d_]", cell) and not is_missing(cell)]
        for row in rows[:PREAMBLE]
    ]
    most = min(len(rows) - 1, next((k for k, words in enumerate(wordy) if not words), PREAMBLE))
    later = {cell for row in rows[most + 1 :] for cell in row.cells}
    for count in range(most, 0, -1):
        later.update(rows[count].cells)
        cells = [cell for cell in rows[count - 1].cells if cell]
        unshared = all(later.isdisjoint(words) for words in wordy[:count])
        numeric = all(NUMBER.fullmatch(cell) or is_missing(cell) for cell in later)
        prose = 2 * len(wordy[count - 1]) > len(cells) or any(" " in c for c in wordy[count - 1])
        if (numeric and prose) or (unshared and _reads_as_heading(cells)):
            return rows[:count], rows[count:]
    return [], rows


def _reads_as_heading(cells: list[str]) -> bool:
    stems = {
        cell.removesuffix(str(k)) if cell.endswith(str(k)) else None
        for k, cell in enumerate(cells, 1)
    }
    return (
        len(cells) == 1
        or 2 * sum(bool(_HEADER_WORD.fullmatch(c.lower())) for c in cells) > len(cells)
        or (len(stems) == 1 and None not in stems)
    )


def is_missing(cell: str) -> bool:
    """How tables of numbers pad their short rows."""
    return cell.lower() in ("", "na", "nan", "n/a", "#n/a", "null", "none", "-")


def names(words: str, cell: str) -> bool:
    """Whether a column's name is one of these words."""
    return re.fullmatch(rf"({words})s?([ _.-]?(id|name|label))?", cell.lower()) is not None
