"""Values of trees while N and i stay symbols.

What is not rational in r, N and i gets a spare variable: a power such as r^N, a sum up to N,
a product of N matrices. Equal results therefore prove an identity for every N. Unequal results
prove nothing, since the spare variables may be related.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from symfix.algebra.counts import ALL, SOME
from symfix.algebra.matrix import Matrix
from symfix.algebra.polynomials import LEVEL, RING, SIZE, SPARE, VARIABLES, Poly, R, constant
from symfix.algebra.ratio import Ratio
from symfix.expression import tree as t
from symfix.expression.evaluate import Bindings, Evaluator, InexpressibleError, number
from symfix.expression.factored import Exponential, factored

GENERIC: Bindings = {"r": Ratio(R), "N": Ratio(SIZE), "i": Ratio(LEVEL)}
_SIMPLE_GAPS = [Ratio(s * gap) for s in (1, -1) for gap in (0, SIZE, LEVEL, SIZE - LEVEL)]
# Factoring takes long beyond these, and no formula needs it.
MOST_FACTORED_DEGREE, MOST_FACTORED_BITS = 40, 64


@dataclass(frozen=True)
class Word:
    """A product of matrices that cannot be multiplied out."""

    letters: tuple[Hashable, ...]
    shape: tuple[int, int]


class SymbolicEvaluator(Evaluator):
    def __init__(self, route: str = "simplify it") -> None:
        super().__init__(route)
        self._spare: dict[Hashable, str] = {}
        self._depth = 0
        #: For each spare variable that stands for a power: its base and the exponent's variable.
        self.exponentials: dict[str, tuple[Ratio, str]] = {}
        #: Everything that was divided by. An identity says nothing where one of these vanishes.
        self.divisors: list[Ratio] = []
        #: Conditions were decided for N, i and N - i above this.
        self.threshold = 0

    @property
    def is_elementary(self) -> bool:
        """Whether every spare variable so far is a power."""
        return len(self.exponentials) == len(self._spare)

    def atom(self, key: Hashable) -> Ratio:
        if key not in self._spare:
            if len(self._spare) == len(SPARE):
                raise InexpressibleError("it has too many transcendental parts")
            self._spare[key] = SPARE[len(self._spare)]
        return Ratio(VARIABLES[self._spare[key]])

    def sign(self, gap: Any) -> Any:
        """Decide as for large N, with i far from both 0 and N."""
        gap = as_ratio(gap)
        offset = constant(gap.numerator)
        if gap - offset not in _SIMPLE_GAPS:
            raise InexpressibleError("a condition is not a simple bound on N, i or N - i")
        if gap != offset:
            self.threshold = max(self.threshold, int(abs(offset).ceil()))
        return gap.numerator.leading_coefficient()

    def plus(self, a: Any, b: Any) -> Any:
        if isinstance(a, Word) or isinstance(b, Word):
            raise InexpressibleError("it adds products of matrices")
        return super().plus(a, b)

    def times(self, a: Any, b: Any) -> Any:
        if not (isinstance(a, Word) or isinstance(b, Word)):
            return super().times(a, b)
        if not (hasattr(a, "shape") and hasattr(b, "shape") and a.shape[1] == b.shape[0]):
            raise InexpressibleError("it scales a product of matrices")
        return self._word(_letters(a) + _letters(b), (a.shape[0], b.shape[1]))

    def _word(self, letters: tuple[Hashable, ...], shape: tuple[int, int]) -> Any:
        return Matrix([[self.atom(letters)]]) if shape == (1, 1) else Word(letters, shape)

    def power(self, base: Any, exponent: Any) -> Any:
        known = number(exponent)
        if isinstance(base, Word) or (isinstance(base, Matrix) and known is None):
            return self._word((("power", _letters(base), _key(exponent)),), base.shape)
        if isinstance(base, Ratio) and (known is None or known < 0):
            self.divisors.append(base)
        if known is not None:
            return super().power(base, exponent)
        linear = exponent.numerator
        if exponent.denominator != 1 or linear.total_degree() > 1 or exponent.uses("r"):
            raise InexpressibleError("an exponent is not linear in N and i")
        result = super().power(base, constant(linear))
        for name in _used(exponent):
            slope = constant(linear.derivative(name))
            result = self.times(
                result, super().power(self.exponential(as_ratio(base), name), slope)
            )
        return result

    def exponential(self, base: Ratio, variable: str) -> Any:
        """base^variable, split over irreducible factors so that equal powers look equal."""
        result = Ratio(1)
        for factor, power in _irreducible(base.numerator, 1) + _irreducible(base.denominator, -1):
            atom = self.atom(("power", str(factor), variable))
            self.exponentials[str(atom.numerator)] = Ratio(factor), variable
            result *= atom**power
        return result

    def call(self, function: str, arguments: Sequence[Any]) -> Any:
        try:
            if not any(isinstance(argument, Word) for argument in arguments):
                return super().call(function, arguments)
        except InexpressibleError:
            if function not in ("binomial", "factorial", "hyp2f1"):
                raise
        keys = [_key(argument) for argument in arguments]
        return self.atom(
            (function, *(sorted(keys[:2]) + keys[2:] if function == "hyp2f1" else keys))
        )

    def loop(self, tree: t.Loop, bindings: Bindings) -> Any:
        ends = [self(end, bindings) for end in (tree.low, tree.high)]
        if all(number(end) is not None for end in ends):
            return super().loop(tree, bindings)
        self._depth += 1
        body = self.value(tree.body, {**bindings, tree.index: self.atom(("index", self._depth))})
        key = (tree.is_sum, self._depth, *map(_key, (*ends, body)))
        self._depth -= 1
        return self._word((key,), body.shape) if hasattr(body, "shape") else self.atom(key)

    def names(self) -> dict[str, Exponential]:
        """What the powers with exponent N or i stand for."""
        exponents = {"N": ALL, "i": SOME}
        return {
            name: Exponential(factored(base), exponents[variable])
            for name, (base, variable) in self.exponentials.items()
            if variable in exponents
        }


def as_ratio(value: Any) -> Ratio:
    return value if isinstance(value, Ratio) else Ratio(value)


def _used(ratio: Ratio) -> list[str]:
    return [name for name in RING.names() if ratio.uses(name)]


def _letters(value: Word | Matrix) -> tuple[Hashable, ...]:
    return value.letters if isinstance(value, Word) else (_key(value),)


def _key(value: Any) -> str:
    if isinstance(value, Matrix):
        return str([list(map(_key, row)) for row in value.rows])
    return str(value if isinstance(value, Word) else as_ratio(value))


def _irreducible(polynomial: Poly, sign: int) -> list[tuple[Poly, int]]:
    bits = max((value.height_bits() for value in polynomial.coeffs()), default=0)
    if polynomial.total_degree() > MOST_FACTORED_DEGREE or not 0 < bits <= MOST_FACTORED_BITS:
        raise InexpressibleError("a power has a base that is zero or too large")
    unit, factors = polynomial.factor()
    unit = fmpq(unit)
    factors += abs(unit.p).factor() + [(prime, -power) for prime, power in unit.q.factor()]
    return [(factor, sign * int(power)) for factor, power in factors + [(-1, 1)] * (unit < 0)]
