"""Hypergraphs from users' files. Where a file could mean two things, `read` asks."""

import re
import unicodedata
from pathlib import Path

from symfix.errors import LimitError, SymfixError, quoted
from symfix.files import StrPath, read_text
from symfix.formats.contents import Contents
from symfix.formats.graph6 import looks_like_graph6, read_graph6
from symfix.formats.hif import read_json
from symfix.formats.tables import TABLE_FORMATS, read_table
from symfix.limits import enforce
from symfix.progress import note
from symfix.structure.hypergraph import Hypergraph

FORMATS = ("hif", "xgi", *TABLE_FORMATS, "graph6")


def read(
    path: StrPath,
    format: str | None = None,
    largest_component: bool = False,
    *,
    encoding: str | None = None,
) -> Hypergraph:
    """Read a hypergraph, and say on standard error what was read. See docs/files.md."""
    if format is not None and format not in FORMATS:
        raise SymfixError(f"unknown format {quoted(format)}; choose from {', '.join(FORMATS)}")
    text, name = read_text(path, encoding), Path(path).name
    try:
        contents = _contents(text, format, Path(path).suffix.lower())
        incidences = sum(map(len, contents.edges))
        enforce("incidences", incidences, f"it has {incidences} incidences", "read a part of it")
        for remark in contents.remarks:
            note(remark)
        hypergraph = Hypergraph(
            contents.edges, contents.weights, largest_component=largest_component
        )
    except SymfixError as error:
        raise (LimitError if isinstance(error, LimitError) else SymfixError)(
            f"{path}: {error}"
        ) from None
    hypergraph.name = f"hypergraph {name}"
    _note_look_alikes(hypergraph)
    options = ["--format", format] if format else []
    options += ["--encoding", encoding] if encoding else []
    hypergraph.arguments = (str(path), *options, *["--largest-component"] * largest_component)
    distinct = len({frozenset(edge) for edge in hypergraph.edges})
    counts = f"{hypergraph.size} nodes, {len(hypergraph.edges)} hyperedges"
    extras = [f"{distinct} distinct"] * (distinct < len(hypergraph.edges))
    extras += ["weighted"] * (set(hypergraph.weights) != {1})
    note(
        f"read {name} as {contents.form}: {counts}" + (f" ({', '.join(extras)})" if extras else "")
    )
    return hypergraph


def _note_look_alikes(hypergraph: Hypergraph) -> None:
    first: dict[str, str] = {}
    for label in (node for node in hypergraph.nodes if isinstance(node, str)):
        other = first.setdefault(
            " ".join(unicodedata.normalize("NFKC", label).casefold().split()), label
        )
        if other != label:
            note(
                f"{quoted(other)} and {quoted(label)} were kept as two nodes; check for a "
                f"misspelling"
            )
            return


def _contents(text: str, format: str | None, suffix: str) -> Contents:
    if not text.strip():
        raise SymfixError("the file is empty; it needs a hyperedge of two or more nodes")
    is_json = suffix in (".json", ".hif") or re.match(r'\s*(\{\s*("[^"]*"\s*:|\})|\[\s*\[)', text)
    if format in ("hif", "xgi") or (format is None and is_json):
        return read_json(text, format)
    if format == "graph6" or (
        format is None and (suffix in (".g6", ".graph6") or looks_like_graph6(text))
    ):
        return read_graph6(text)
    return read_table(text, format)
