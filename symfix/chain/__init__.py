"""Markov chains, derived from a structure and a rule."""
