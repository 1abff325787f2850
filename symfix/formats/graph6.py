"""The graph6 format of nauty: the upper triangle of the adjacency matrix, six bits a character."""

import re
from math import isqrt

from symfix.formats.contents import Contents, at_line

HEADER = ">>graph6<<"


def looks_like_graph6(text: str) -> bool:
    lines = text.split()
    return text.lstrip().startswith(HEADER) or all(_bits(line) for line in lines[:20])


def read_graph6(text: str) -> Contents:
    stripped = (line.strip().removeprefix(HEADER) for line in text.split("\n"))
    lines = [(n, line) for n, line in enumerate(stripped, 1) if line and not line.startswith("#")]
    if len(lines) > 1:
        raise at_line(lines[1][0], f"the file holds {len(lines)} graphs; save each on its own")
    number, line = lines[0] if lines else (1, "")
    decoded = _bits(line)
    if decoded is None:
        raise at_line(number, "this is not graph6 (nor are sparse6 and digraph6); convert it")
    size, bits = decoded
    edges = []
    for one in re.finditer("1", bits[: size * (size - 1) // 2]):
        column = (1 + isqrt(1 + 8 * one.start())) // 2
        edges.append([one.start() - column * (column - 1) // 2, column])
    # A graph states its nodes, so a lone one makes it disconnected.
    lone = sorted(set(range(size)).difference(*edges))
    return Contents("graph6", edges + [[node] for node in lone])


def _bits(line: str) -> tuple[int, str] | None:
    if not re.fullmatch(r"[?-~]+", line):
        return None
    skipped, digits = (2, 6) if line.startswith("~~") else (1, 3) if line[0] == "~" else (0, 1)
    bits = "".join(f"{ord(character) - 63:06b}" for character in line[skipped:])
    size, rest = int(bits[: 6 * digits] or "0", 2), bits[6 * digits :]
    return (size, rest) if len(rest) == -(-size * (size - 1) // 12) * 6 else None
