"""Judge one claim: test it at each N, and try to prove it for the rest."""

from __future__ import annotations

from dataclasses import replace

from symfix.errors import LimitError, SymfixError
from symfix.expression import tree as t
from symfix.expression.evaluate import InexpressibleError
from symfix.print.notation import text
from symfix.progress import progress
from symfix.verify.explain import describe_links, explain_failure, explain_success
from symfix.verify.findings import Findings
from symfix.verify.instances import Test
from symfix.verify.proof import NOT_IDENTICAL, prove
from symfix.verify.result import Verification, overall
from symfix.verify.truth import Instance

DEFAULT_LAST_SIZE = 30
# A claim that is proved, or already false, is tested at this many sizes at least.
FEWEST_SIZES = 6
FURTHEST_START = 2000


def judge(test: Test, min_size: int | None, max_size: int | None) -> Verification:
    try:
        return _judge(test, min_size, max_size)
    except InexpressibleError as reason:
        return Verification(
            None, str(test.claim), str(reason), links=[None] * (len(test.claim.members) - 1)
        )


def _judge(test: Test, min_size: int | None, max_size: int | None) -> Verification:
    claim, process = test.claim, test.truth.process
    findings = Findings(len(claim.members) - 1)
    if not process.structure.symbolic:
        _scan(test, findings, range(process.structure.size, process.structure.size + 1))
        proved, obstacle = [True] * findings.links, ""
    else:
        first = _first_size(test, min_size)
        proof = prove(test, first)
        proved, threshold = ([False] * findings.links, 0) if isinstance(proof, str) else proof
        obstacle = proof if isinstance(proof, str) else NOT_IDENTICAL
        last = max_size or (
            first + FEWEST_SIZES - 1
            if all(proved)
            else max(DEFAULT_LAST_SIZE, first + FEWEST_SIZES)
        )
        if not _scan(test, findings, range(first, max(last, threshold) + 1)):
            proved, obstacle = [False] * findings.links, "larger N are past a limit"
    # Excuses only spare a formula that is right in general, and that has some row left to it.
    if findings.excused and not (
        findings.failures or (findings.counted and test.is_general_formula)
    ):
        return _judge(replace(test, strict=True), min_size, max_size)
    if not findings.sizes:
        raise SymfixError(
            f"the claim {text(claim.subject)} = ... applies to no state of the "
            f"{process.structure.description}; check its subscripts and its range"
        )

    links = [
        False
        if link in findings.failures
        else True
        if proved[link] and link not in findings.doubts
        else None
        for link in range(findings.links)
    ]
    for link in findings.doubts:  # a member without a value leaves its other link open too
        if links[link + 1 : link + 2] == [True]:
            links[link + 1] = None
    result = Verification(overall(links), str(claim), "", links=links, checked=findings.sizes)
    if result.holds is False:
        explain_failure(test, findings, result)
    else:
        explain_success(test, findings, result, obstacle)
    if findings.links > 1:
        result.reasons.insert(0, describe_links(findings, links))
    return result


def _first_size(test: Test, min_size: int | None) -> int:
    """A claim that states its own range of N is held to all of it."""
    process = test.truth.process
    bounds = [condition for condition in test.conditions if t.free_symbols(condition) == {"N"}]
    least = max(min_size or (0 if bounds else process.first_size), process.smallest)
    for size in range(least, least + FURTHEST_START):
        if all(test.evaluator(size).holds(bound, Instance(size).bindings()) for bound in bounds):
            return size
    raise InexpressibleError(
        f"its range holds no N below {least + FURTHEST_START}, so it cannot be tested"
    )


def _scan(test: Test, findings: Findings, sizes: range) -> bool:
    """Test at each size. False if a limit ended that early."""
    with progress("testing each N", len(sizes)) as advance:
        for size in sizes:
            try:
                for instance in test.instances(size):
                    if (values := test.values(instance)) is not None:
                        findings.add(test, instance, values)
            except LimitError:
                if not findings.sizes or findings.sizes == [size]:
                    raise
                findings.sizes = [done for done in findings.sizes if done < size]
                return False
            findings.open_ended = size in findings.sizes[-1:]
            if len(findings.failing_sizes) >= 3:
                break
            advance(1)
    return True
