"""Formulas for every N. The shape of the derived recurrence picks the method.

| Recurrence                          | Module        | Form                          |
| ----------------------------------- | ------------- | ----------------------------- |
| one phase, steps of one             | `first_order` | elementary, or a sum          |
| one phase, coefficients linear in i | `laplace`     | hypergeometric                |
| constant coefficients               | `products`    | elementary, or a matrix power |
| second order                        | `products`    | a sum of products             |
| any other                           | `products`    | an ordered matrix product     |
"""

from symfix.chain.ladder import Ladder
from symfix.closed.first_order import first_order
from symfix.closed.form import ClosedForm, Method
from symfix.closed.laplace import laplace
from symfix.closed.products import by_transfer
from symfix.errors import NoMethodError
from symfix.expression import tree as t


def _hopeless(ladder: Ladder) -> ClosedForm | None:
    if any(state not in ladder.rim or state in ladder.hopeful for state in ladder.start):
        return None
    proof = "No sequence of steps leads from the start to the all-mutant state."
    return ClosedForm(t.ZERO, "reachability", [proof], ladder.valid_from)


METHODS: tuple[Method, ...] = (first_order, laplace, by_transfer)


def closed_form(ladder: Ladder) -> ClosedForm:
    """The result of the first method that applies."""
    if form := _hopeless(ladder):
        return form
    if not ladder.climbs:
        raise NoMethodError("at some levels the number of mutants cannot grow")
    for method in METHODS:
        if form := method(ladder):
            return form
    raise NoMethodError("its recurrence has no known solution for a symbolic number of mutants")
