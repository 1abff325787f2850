"""Numbers of nodes, which may depend on the size N and the number of mutants i."""

from __future__ import annotations

from dataclasses import dataclass
from functools import total_ordering
from math import comb, factorial, prod
from typing import Any, TypeAlias

from symfix.algebra.polynomials import LEVEL, SIZE, Poly

# An int or an Affine; the arithmetic mixes them freely.
Count: TypeAlias = Any


@total_ordering
@dataclass(frozen=True, slots=True)
class Affine:
    """The count `size`*N + `level`*i + `offset`, ordered as when 1 << i << N.

    A count without N or i is always a plain int.

    >>> (ALL - SOME) + SOME - 1
    N - 1
    >>> 1000 < SOME < ALL - SOME
    True
    """

    size: int
    level: int
    offset: int

    def __add__(self, other: Count) -> Count:
        size, level, offset = (a + b for a, b in zip(parts(self), parts(other), strict=True))
        return Affine(size, level, offset) if size or level else offset

    __radd__ = __add__

    def __mul__(self, factor: int) -> Count:
        return (
            Affine(self.size * factor, self.level * factor, self.offset * factor) if factor else 0
        )

    def __neg__(self) -> Count:
        return self * -1

    def __sub__(self, other: Count) -> Count:
        return self + -other

    def __rsub__(self, other: Count) -> Count:
        return -self + other

    def __lt__(self, other: Count) -> bool:
        return parts(self) < parts(other)

    def __repr__(self) -> str:
        return str(polynomial(self))


ALL = Affine(1, 0, 0)
SOME = Affine(0, 1, 0)


def parts(count: Count) -> tuple[int, int, int]:
    """The coefficients of N, i and 1."""
    return (count.size, count.level, count.offset) if isinstance(count, Affine) else (0, 0, count)


def polynomial(count: Count) -> Poly:
    """The count as an element of Q[r, N, i]; an int stays an int."""
    if isinstance(count, Affine):
        return count.size * SIZE + count.level * LEVEL + count.offset
    return count


def specialise(count: Count, *, size: Count = ALL, level: Count = SOME) -> Count:
    """Substitute counts for N and i."""
    of_size, of_level, offset = parts(count)
    return size * of_size + level * of_level + offset


def falling(count: Count, k: int) -> Poly:
    """count (count - 1) ... (count - k + 1)."""
    return prod(polynomial(count - j) for j in range(k))


def choose(count: Count, k: int) -> Poly:
    """The binomial coefficient, as an int or as a polynomial."""
    if not isinstance(count, Affine):
        return comb(count, k)
    return falling(count, k) / factorial(k) if k else 1
