"""A claim at one N and i: where it applies, and what its members are worth there."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from symfix.algebra.counts import ALL, SOME, Count, polynomial
from symfix.algebra.polynomials import R
from symfix.algebra.ratio import Ratio
from symfix.errors import SymfixError
from symfix.expression import tree as t
from symfix.expression.evaluate import InexpressibleError, NoCaseError
from symfix.expression.symbolic import as_ratio
from symfix.verify.reader import Claim
from symfix.verify.truth import AtSize, ForAllSizes, Instance, NoSuchStateError, Truth

UNDEFINED = "it divides by zero"
# A member's value; or else why it has none.
Value = Ratio | str


@dataclass(frozen=True)
class Test:
    """A claim, held against the truth about one process."""

    claim: Claim
    truth: Truth

    @cached_property
    def variables(self) -> set[str]:
        return t.free_symbols(self.claim.whole)

    @cached_property
    def conditions(self) -> list[t.Comparison]:
        """An identity of rational functions holds on any interval of r or on none."""
        on_fitness = [c for c in self.claim.conditions if "r" in t.free_symbols(c)]
        if any(condition.relation in ("=", "in") for condition in on_fitness):
            raise SymfixError(
                "a claim must cover an interval of r; for one r, evaluate the formula"
            )
        return [condition for condition in self.claim.conditions if condition not in on_fitness]

    def evaluator(self, size: Count) -> AtSize:
        return (ForAllSizes if size == ALL else AtSize)(self.truth, size, self.claim.subject)

    def instances(self, size: Count, levels: list[Count] | None = None) -> Iterator[Instance]:
        """Those that exist and meet the claim's conditions."""
        evaluator = self.evaluator(size)
        wide = range(-1, size + 2) if levels is None else levels
        for level in wide if "i" in self.variables else [None]:
            for instance in self._with_targets(evaluator, Instance(size, level)):
                if all(evaluator.holds(c, instance.bindings()) for c in self.conditions):
                    yield instance

    def _with_targets(self, evaluator: AtSize, instance: Instance) -> list[Instance]:
        subject, size = self.claim.subject, instance.size
        try:
            subscript = evaluator.subscript(subject, instance.bindings())
            if subject.letter != "p":
                self.truth.process_for(size, subscript)
                return [instance]
            state, row, _ = self.truth.row(size, self.truth.state(size, subscript.label))
        except NoSuchStateError:
            return []
        if "j" not in self.variables:
            return [instance]
        reached = [self.truth.structure(size).label(each) for each in (state, *row.rates)]
        if any(len(label) > 1 for label in reached) or subject.states[1] != (t.Symbol("j"),):
            raise InexpressibleError("j can only stand for a whole target state that is one number")
        everywhere = [] if size == ALL else range(size + 1)
        targets = dict.fromkeys([*everywhere, *(label[0] for label in reached)])
        return [instance._replace(target=target) for target in targets]

    def values(self, instance: Instance, evaluator: AtSize | None = None) -> list[Value] | None:
        """The members' values, or None if the claim's cases leave this instance out."""
        evaluator = evaluator or self.evaluator(instance.size)
        values: list[Value] = []
        # The subject goes last: a claim that is too large is refused before any solving.
        for member in reversed(self.claim.members):
            try:
                values.append(as_ratio(evaluator(split_remainder(member)[0], instance.bindings())))
            except ZeroDivisionError:
                values.append(UNDEFINED)
            except InexpressibleError as reason:
                values.append(str(reason))
            except NoSuchStateError:
                values.append("it names a state that does not exist")
            except NoCaseError:
                return None
        return values[::-1]

    @cached_property
    def order(self) -> int | None:
        """If the claim ends in O((r - 1)^n), the least such n."""
        orders = []
        for member in self.claim.members:
            if (remainder := split_remainder(member)[1]) is not None:
                power = remainder if isinstance(remainder, t.Power) else t.Power(remainder, t.ONE)
                if (
                    power.base != t.Symbol("r") - 1
                    or not isinstance(power.exponent, t.Integer)
                    or not 0 < power.exponent.value <= 1000
                ):
                    raise SymfixError(
                        "a remainder must be written O((r - 1)^n), with n from 1 to 1000"
                    )
                orders.append(int(power.exponent.value))
        return min(orders, default=None)

    def agree(self, a: Ratio, b: Ratio) -> bool:
        if a == b or self.order is None:
            return a == b
        return bool((a - b).numerator % (R - 1) ** self.order == 0)

    @cached_property
    def _generic(self) -> Ratio | None:
        """A transition probability as it is far from both ends, for large N."""
        structure = self.truth.process.structure
        if self.claim.subject.letter != "p" or structure.margin is None or "j" in self.variables:
            return None
        try:
            return as_ratio(self.evaluator(ALL)(self.claim.subject, Instance(ALL, SOME).bindings()))
        except (InexpressibleError, NoSuchStateError):
            return None

    def is_excused(self, instance: Instance, actual: Value) -> bool:
        """A transition formula that states no range is read as the general one. It need not
        cover the special rows, at which the true general formula fails too.
        """
        general = self.truth.process.structure.symbolic or "i" in self.variables
        if self.conditions or not general or self._generic is None:
            return False
        try:
            return (
                self._generic.substitute(
                    N=polynomial(instance.size), i=polynomial(instance.level or 0)
                )
                != actual
            )
        except ZeroDivisionError:
            return True


def split_remainder(member: t.Node) -> tuple[t.Node, t.Node | None]:
    """A member without its closing O(...), and the argument of that."""
    *terms, last = member.terms if isinstance(member, t.Add) else (member,)
    if isinstance(last, t.Call) and last.function == "O":
        return t.add(terms), last.arguments[0]
    return member, None
