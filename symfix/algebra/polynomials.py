"""The two polynomial rings in which symfix computes.

A chain of given size lives in Z[r] (`fmpz_poly`), and a symbolic one in Q[r, N, i]
(`fmpq_mpoly`). The code that derives rates runs unchanged in both.
"""

from collections.abc import Iterable
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly_ctx, fmpz_poly

# An element of either ring, or a plain number where the rings' operators accept one.
Poly: TypeAlias = Any

# The spare variables stand for subexpressions such as r^N, where a caller needs them.
SPARE = tuple(f"e{index}" for index in range(13))
RING = fmpq_mpoly_ctx.get(("r", "N", "i", *SPARE), "lex")
VARIABLES = dict(zip(RING.names(), RING.gens(), strict=True))
R, SIZE, LEVEL = RING.gens()[:3]
UNIVARIATE_R = fmpz_poly([0, 1])


def lcm(polynomials: Iterable[Poly], one: Poly) -> Poly:
    """The least common multiple in the ring whose unit is `one`."""
    common = one
    for polynomial in polynomials:
        common = common * polynomial / common.gcd(polynomial * one)
    return common


def gcd(polynomials: Iterable[Poly]) -> Poly:
    """The greatest common divisor of at least one polynomial."""
    common, *others = polynomials
    for polynomial in others:
        if common == 1:
            break
        common = common.gcd(polynomial)
    return common


def valuation(polynomial: fmpz_poly) -> int:
    """How often r divides a polynomial of Z[r]; 0 for the zero polynomial."""
    return next((power for power in range(len(polynomial)) if polynomial[power]), 0)


def degree(polynomial: Poly, name: str) -> int:
    """The degree in one variable of Q[r, N, i]."""
    return int(polynomial.degrees()[RING.variable_to_index(name)])


def coefficients(polynomial: Poly, name: str) -> list[Poly]:
    """The coefficients of the powers of one variable, constant term first.

    >>> coefficients(R * SIZE + LEVEL, "r")
    [i, N]
    """
    place = RING.variable_to_index(name)
    powers: list[dict[Any, fmpq]] = [{} for _ in range(degree(polynomial, name) + 1)]
    for monomial, value in polynomial.terms():
        powers[monomial[place]][*monomial[:place], 0, *monomial[place + 1 :]] = value
    return [RING.from_dict(terms) for terms in powers]


def substitute(polynomial: Poly, **values: Poly) -> Poly:
    """Replace variables by numbers or polynomials, all at once."""
    images = [values.get(name, variable) + 0 * R for name, variable in VARIABLES.items()]
    return polynomial.compose(*images)


def constant(polynomial: Poly) -> fmpq:
    """The constant term."""
    return fmpq(polynomial[(0,) * RING.nvars()])


def lift(polynomial: fmpz_poly) -> Poly:
    """Carry a polynomial from Z[r] to Q[r, N, i]."""
    rest = (0,) * (RING.nvars() - 1)
    return RING.from_dict({(k, *rest): c for k, c in enumerate(polynomial.coeffs()) if c})


def is_positive(polynomial: Poly) -> bool:
    """Whether the coefficients prove positivity for all r > 0 and all other variables >= 0."""
    return all(value > 0 for value in polynomial.coeffs()) and any(
        not any(monomial[1:]) for monomial in polynomial.monoms()
    )


def vanishing_sizes(polynomial: Poly) -> list[int]:
    """The integers N at which a non-zero polynomial vanishes whatever its other variables are."""
    roots = []
    for factor, _ in polynomial.factor()[1]:
        if factor.total_degree() == degree(factor, "N") == 1 and len(factor.unused_gens()) == (
            RING.nvars() - 1
        ):
            root = -constant(factor) / factor.leading_coefficient()
            if root.q == 1:
                roots.append(int(root))
    return roots
