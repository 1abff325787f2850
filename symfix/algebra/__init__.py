"""Exact arithmetic on top of FLINT. Nothing here knows about hypergraphs."""
