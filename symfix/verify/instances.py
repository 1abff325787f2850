"""A claim at one N and i: where it applies, and what its members are worth there."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from symfix.algebra.counts import ALL, SOME, Count, polynomial
from symfix.algebra.ratio import Ratio
from symfix.errors import SymfixError
from symfix.expression import tree as t
from symfix.expression.evaluate import InexpressibleError, NoCaseError
from symfix.expression.symbolic import as_ratio
from symfix.verify.reader import Claim
from symfix.verify.series import Member
from symfix.verify.truth import AtSize, ForAllSizes, Instance, NoSuchStateError, Truth

UNDEFINED = "it divides by zero"
NO_STATE = "it names a state that does not exist"
# A member's value; or else why it has none.
Value = Ratio | str


@dataclass(frozen=True)
class Test:
    """A claim, held against the truth about one process."""

    claim: Claim
    truth: Truth
    #: Whether even the special rows count against a formula that states no range.
    strict: bool = False

    @cached_property
    def members(self) -> list[Member]:
        return list(map(Member.of, self.claim.members))

    @cached_property
    def case_conditions(self) -> list[t.Comparison]:
        cases = (part for part in t.walk(self.claim.whole) if isinstance(part, t.Cases))
        return [condition for each in cases for _, when in each.branches for condition in when]

    @cached_property
    def variables(self) -> set[str]:
        return t.free_symbols(self.claim.whole)

    @cached_property
    def conditions(self) -> list[t.Comparison]:
        """An identity of rational functions holds on any interval of r or on none."""
        on_fitness = [c for c in self.claim.conditions if "r" in t.free_symbols(c)]
        if any(condition.relation in ("=", "in") for condition in on_fitness):
            raise SymfixError(
                "a claim must cover an interval of r, or r = 1; for one r, use derive --at"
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
        for member in reversed(self.members):
            try:
                values.append(as_ratio(evaluator(member.tree, instance.bindings())))
            except ZeroDivisionError:
                values.append(UNDEFINED)
            except InexpressibleError as reason:
                values.append(str(reason))
            except NoSuchStateError:
                values.append(NO_STATE)
            except NoCaseError:
                return None
        if (
            isinstance(values[-1], str)
            and values[-1] in (UNDEFINED, NO_STATE)
            and not isinstance(self.members[0].tree, t.Reference)
        ):
            return None  # a relation such as p/p = r says nothing where its left side has no value
        return values[::-1]

    @cached_property
    def _generic(self) -> Ratio | None:
        """The true general formula of a step of fixed length."""
        subject, structure = self.claim.members[0], self.truth.process.structure
        is_step = isinstance(subject, t.Reference) and subject.letter == "p"
        if not is_step or structure.margin is None or "j" in self.variables:
            return None
        evaluator, generic = self.evaluator(ALL), Instance(ALL, SOME)
        try:
            labels = (
                evaluator.label(state, generic.bindings()) for state in self.claim.subject.states
            )
            source, target = (sum(n for n in label if not isinstance(n, str)) for label in labels)
        except InexpressibleError:
            return None
        first, *_ = self.values(generic, evaluator) or [UNDEFINED]
        return first if isinstance(first, Ratio) and isinstance(target - source, int) else None

    @property
    def is_general_formula(self) -> bool:
        values = self.values(Instance(ALL, SOME)) or [UNDEFINED]
        return all(isinstance(value, Ratio) and value == self._generic for value in values)

    def is_excused(self, instance: Instance, actual: Value) -> bool:
        """The general formula of a transition, stated with no range, need not cover the special
        rows, where it differs from the truth.
        """
        variable = "i" if "i" in self.variables else "N"
        ranged = any(variable in t.free_symbols(c) for c in self.conditions + self.case_conditions)
        general = self.truth.process.structure.symbolic or variable == "i"
        if self.strict or ranged or not general or self._generic is None:
            return False
        values = {"N": polynomial(instance.size), "i": polynomial(instance.level or 0)}
        try:
            return self._generic.substitute(**values) != actual
        except ZeroDivisionError:
            return True
