"""Try to prove a claim for all large N, as an identity in the symbols."""

from itertools import pairwise

from symfix.algebra.counts import ALL, SOME, Count, parts
from symfix.algebra.polynomials import SPARE, Poly, vanishing_sizes
from symfix.algebra.ratio import Ratio
from symfix.closed.form import never_vanishes
from symfix.expression import tree as t
from symfix.expression.evaluate import InexpressibleError
from symfix.verify.instances import Test
from symfix.verify.reader import Claim
from symfix.verify.truth import ForAllSizes, Instance

NOT_IDENTICAL = "it could not be brought to the form of the formula in N that symfix has"
# Checking every smaller N completes a proof, so there must not be too many.
LARGEST_THRESHOLD = 150


def prove(test: Test) -> tuple[list[bool], int] | str:
    """For each link whether it is proved, and the N from which on. Or why nothing is."""
    try:
        return _prove(test)
    except InexpressibleError as reason:
        return str(reason)


def _prove(test: Test) -> tuple[list[bool], int]:
    claim, truth = test.claim, test.truth
    if "j" in test.variables and any(member != t.ZERO for member in claim.members[1:]):
        raise InexpressibleError("only zeros can be proved for every target j")
    truth.series_order = None if test.order is None else test.order - 1
    evaluator = test.evaluator(ALL)
    assert isinstance(evaluator, ForAllSizes)
    reach = _reach(test, evaluator)
    levels: list[Count] = [SOME]
    if claim.subject.letter == "p":
        levels += [*range(-1, reach), *(ALL - gap for gap in range(-1, reach))]
    elif "i" in test.variables and (
        claim.subject.states != ((t.Symbol("i"),),) or _has_cases(claim)
    ):
        raise InexpressibleError("symfix has no formula in N and i for that")

    proved = [True] * (len(claim.members) - 1)
    for instance in test.instances(ALL, levels):
        values = test.values(instance, evaluator)
        if values is None:
            continue
        if claim.subject.letter != "p" and isinstance(values[0], str):
            raise InexpressibleError(values[0])
        for link, (a, b) in enumerate(pairwise(values)):
            equal = isinstance(a, Ratio) and isinstance(b, Ratio) and test.agree(a, b)
            proved[link] &= equal or (
                instance.level not in (SOME, None) and test.is_excused(instance, values[0])
            )

    if (
        claim.subject.letter != "p"
        and "i" in test.variables
        and not any(test.instances(ALL, levels))
    ):
        raise InexpressibleError(
            "its range of i lies at an end, where symfix has no separate formula"
        )
    edge = reach if claim.subject.letter == "p" else 0
    poles = [0]
    for divisor in evaluator.divisors:
        for factor, _ in divisor.numerator.factor()[1]:
            poles += vanishing_sizes(factor)
            if not _safe(factor, edge):
                raise InexpressibleError("one of its denominators might vanish at some N or i")
    threshold = max(truth.valid_from, 2 * reach, max(poles) + 1, 2 * evaluator.threshold + 1)
    if threshold > LARGEST_THRESHOLD:
        raise InexpressibleError(f"it changes its form at N = {threshold - 1}")
    return proved, threshold


def _reach(test: Test, evaluator: ForAllSizes) -> int:
    """Further than this from both ends, i is generic for every row and condition of the claim."""
    bindings = Instance(ALL, SOME, 0).bindings()
    offsets = [0]
    for part in t.walk(test.claim.whole):
        if isinstance(part, t.Comparison) and part in test.conditions + _case_conditions(test):
            evaluator.holds(part, bindings)
        elif isinstance(part, t.Reference) and part.letter == "p":
            labels = (evaluator.label(state, bindings) for state in part.states)
            counts = [
                parts(count) for label in labels for count in label if not isinstance(count, str)
            ]
            if any(
                (size, level) not in ((0, 0), (1, 0), (0, 1), (1, -1)) for size, level, _ in counts
            ):
                raise InexpressibleError("a state is not at a fixed distance from i or from an end")
            offsets.append(sum(abs(offset) for *_, offset in counts))
    if len(offsets) == 1:
        return 0
    margin = test.truth.process.structure.margin or LARGEST_THRESHOLD
    return margin + max(offsets) + evaluator.threshold + 1


def _case_conditions(test: Test) -> list[t.Comparison]:
    cases = (part for part in t.walk(test.claim.whole) if isinstance(part, t.Cases))
    return [condition for each in cases for _, when in each.branches for condition in when]


def _has_cases(claim: Claim) -> bool:
    return any(
        isinstance(part, t.Cases) and "i" in t.free_symbols(part) for part in t.walk(claim.whole)
    )


def _safe(factor: Poly, edge: int) -> bool:
    """Whether an irreducible factor of a divisor is a non-zero function of r for all large N.

    One that holds powers such as r^N can vanish only by a coincidence of exponents. The
    checks at each small N catch that there; beyond, the identity holds wherever it is defined.
    """
    return any(Ratio(factor).uses(name) for name in SPARE) or never_vanishes(factor, edge, edge)
