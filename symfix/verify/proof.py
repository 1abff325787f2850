"""Try to prove a claim for all large N, as an identity in the symbols."""

from collections.abc import Iterator

from symfix.algebra.counts import ALL, SOME, Count, parts
from symfix.algebra.polynomials import SPARE, Poly, vanishing_sizes
from symfix.algebra.ratio import Ratio
from symfix.closed.form import never_vanishes
from symfix.expression import tree as t
from symfix.expression.evaluate import InexpressibleError
from symfix.expression.symbolic import as_ratio
from symfix.verify.instances import Test, Value
from symfix.verify.truth import ForAllSizes, Instance

NOT_IDENTICAL = "it could not be brought to the form of the formula in N that symfix has"
# Checking every smaller N completes a proof, so there must not be too many.
MOST_SIZES_BELOW = 150


def prove(test: Test, first_size: int) -> tuple[list[bool], int] | str:
    """For each link whether it is proved, and the N from which on. Or why nothing is."""
    try:
        proved, threshold = _prove(test)
    except InexpressibleError as reason:
        return str(reason)
    if threshold > first_size + MOST_SIZES_BELOW:
        return f"it may change its form near N = {threshold - 1}"
    return proved, threshold


def _prove(test: Test) -> tuple[list[bool], int]:
    claim, evaluator = test.claim, test.evaluator(ALL)
    assert isinstance(evaluator, ForAllSizes)
    if "j" in test.variables and any(member != t.ZERO for member in claim.members[1:]):
        raise InexpressibleError("only zeros can be proved for every target j")
    reach, is_step = _reach(test, evaluator), claim.subject.letter == "p"
    levels: list[Count] = [SOME]
    if is_step:
        levels += [*range(-1, reach), *(ALL - gap for gap in range(-1, reach))]
    elif "i" in test.variables:
        # The formula in N and i covers every i at once, so nothing may single one out.
        cased = any("i" in t.free_symbols(condition) for condition in test.case_conditions)
        whole = claim.subject.states == ((t.Symbol("i"),),) and any(test.instances(ALL, levels))
        if reach or cased or not whole:
            raise InexpressibleError("symfix has no formula in N and i for that")

    proved = [True] * (len(claim.members) - 1)
    for instance in test.instances(ALL, levels):
        values = test.values(instance, evaluator)
        if values is None or (
            instance.level not in (SOME, None) and test.is_excused(instance, values[0])
        ):
            continue
        for link, equal in enumerate(_links(test, instance, values, evaluator)):
            proved[link] &= equal

    poles = [0]
    for divisor in evaluator.divisors:
        for factor, _ in divisor.numerator.factor()[1]:
            poles += vanishing_sizes(factor)
            if not _safe(factor, reach * is_step):
                raise InexpressibleError("one of its denominators might vanish at some N or i")
    bounds = evaluator.threshold * (2 if "i" in test.variables else 1)
    return proved, max(test.truth.valid_from, 2 * reach, max(poles) + 1, bounds + 1)


def _links(
    test: Test, instance: Instance, values: list[Value], evaluator: ForAllSizes
) -> Iterator[bool]:
    """An exact member is held against the exact one before it, and a series against the first."""
    last = values[0]
    for member, value in zip(test.members[1:], values[1:], strict=True):
        if member.order is None:
            if isinstance(values[0], str) and test.claim.subject.letter != "p":
                raise InexpressibleError(values[0])
            yield isinstance(value, Ratio) and isinstance(last, Ratio) and value == last
            last = value
            continue
        if not isinstance(test.members[0].tree, t.Reference) or not isinstance(value, Ratio):
            raise InexpressibleError("it is not a series for one quantity")
        evaluator.series_order = member.order - 1
        series = as_ratio(evaluator(test.members[0].tree, instance.bindings()))
        evaluator.series_order = None
        # At r = 1 a power such as r^N is no free variable, and could make a denominator vanish.
        bottom = Ratio((value - series).denominator)
        plain = not any(bottom.uses(name) for name in SPARE)
        if plain and member.agrees(value, series):
            evaluator.divisors.append(bottom.substitute(r=1))
        yield plain and member.agrees(value, series)


def _reach(test: Test, evaluator: ForAllSizes) -> int:
    """Further than this from both ends, i is generic for every row and condition of the claim."""
    bindings = Instance(ALL, SOME, 0).bindings()
    offsets, slopes = [0], set()
    for part in t.walk(test.claim.whole):
        if isinstance(part, t.Comparison) and part in test.conditions + test.case_conditions:
            evaluator.holds(part, bindings)
        elif isinstance(part, t.Reference) and part.letter == "p":
            labels = (evaluator.label(state, bindings) for state in part.states)
            counts = [
                parts(count) for label in labels for count in label if not isinstance(count, str)
            ]
            slopes |= {(size, level) for size, level, _ in counts}
            offsets.append(sum(abs(offset) for *_, offset in counts))
    if not any(slopes <= {(0, 0), (1, 0), moving} for moving in ((0, 1), (1, -1))):
        raise InexpressibleError("its states are not at fixed distances from each other or an end")
    if len(offsets) == 1:
        return 0
    margin = test.truth.process.structure.margin or MOST_SIZES_BELOW
    return margin + max(offsets) + evaluator.threshold + 1


def _safe(factor: Poly, edge: int) -> bool:
    """Whether an irreducible factor of a divisor is a non-zero function of r for all large N.

    One that holds powers such as r^N can vanish only by a coincidence of exponents. The
    checks at each small N catch that there; beyond, the identity holds wherever it is defined.
    """
    return any(Ratio(factor).uses(name) for name in SPARE) or never_vanishes(factor, edge, edge)
