"""Hyperedges from Python objects. Other libraries are recognised without importing them."""

from collections.abc import Hashable, Iterable, Mapping
from os import PathLike
from typing import Any, NamedTuple

from symfix.errors import SymfixError, quoted

DIRECTED = "the hypergraph is directed, and the models need an undirected one; drop the directions"


class Unpacked(NamedTuple):
    edges: list[list[Hashable]]
    weights: list[object] | None = None
    #: How many nodes are listed but lie in no hyperedge.
    isolated: int = 0


def unpack(source: Any) -> Unpacked:
    """The hyperedges of a list, a dict, or an XGI, HyperNetX or NetworkX object."""
    for cls in type(source).__mro__:
        if reader := _LIBRARIES.get(cls.__module__.partition(".")[0]):
            if not (hasattr(source, "edges") and hasattr(source, "nodes")):
                break
            edges, weights = reader(source)
            covered = {node for edge in edges for node in edge}
            return Unpacked(edges, weights, len(source.nodes) - len(covered))
    if isinstance(source, str | PathLike):
        raise SymfixError(
            f"{quoted(source)} is not a structure; use a family such as sf.star(5), or sf.read "
            "for a file"
        )
    if not isinstance(source, Iterable):
        raise SymfixError(f"{quoted(source)} is not a structure or a list of hyperedges")
    return Unpacked(
        [_edge(e) for e in (source.values() if isinstance(source, Mapping) else source)]
    )


def _edge(members: object) -> list[Hashable]:
    if isinstance(members, str | bytes) or not isinstance(members, Iterable):
        raise SymfixError(f"a hyperedge must be a collection of nodes, not {quoted(members)}")
    nodes = list(members)
    try:
        set(nodes)
    except TypeError:
        raise SymfixError(
            f"the nodes of {quoted(nodes)} cannot serve as labels; use numbers or strings"
        ) from None
    if any(node is None or node != node for node in nodes):  # NaN differs from itself
        raise SymfixError(f"{quoted(nodes)} is padded with None or NaN; remove the padding")
    if len(nodes) > 2 and set(nodes) == {0, 1} and hasattr(members, "dtype"):
        raise SymfixError("ambiguous: this may be an incidence matrix; pass each hyperedge's nodes")
    # A set has no order of its own, and a seeded simulation must not depend on the hash seed.
    return sorted(nodes, key=repr) if isinstance(members, set | frozenset) else nodes


def _networkx(graph: Any) -> tuple[list[list[Hashable]], list[object]]:
    if graph.is_directed():
        raise SymfixError(DIRECTED)
    listed = list(graph.edges(data="weight", default=1))
    # A graph states its nodes, so a lone one makes it disconnected.
    listed += [(node, node, 1) for node, degree in graph.degree if not degree]
    return [[a] if a == b else [a, b] for a, b, _ in listed], [weight for *_, weight in listed]


def _xgi(hypergraph: Any) -> tuple[list[list[Hashable]], list[object]]:
    if hasattr(hypergraph.edges, "dimembers"):
        raise SymfixError(DIRECTED)
    members = hypergraph.edges.members(dtype=dict)
    weights = [hypergraph.edges[name].get("weight", 1) for name in members]
    return [_edge(edge) for edge in members.values()], weights


def _hypernetx(hypergraph: Any) -> tuple[list[list[Hashable]], list[object]]:
    members = hypergraph.incidence_dict
    weights = [hypergraph.edges[name].weight for name in members]
    return [_edge(edge) for edge in members.values()], weights


_LIBRARIES = {"networkx": _networkx, "xgi": _xgi, "hypernetx": _hypernetx}
