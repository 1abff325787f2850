"""The grammar of named functions, in SymPy's, Python's and Mathematica's spelling."""

from symfix.expression import tree as t
from symfix.verify.conditions import read_conditions
from symfix.verify.cursor import Cursor
from symfix.verify.tokens import Token

_ARITY = {**t.ARITY, "ratio": 2, "matrixpower": 2, "inverse": 1}


def read_call(cursor: Cursor, token: Token) -> t.Node:
    """What follows a function's name."""
    name = token.text
    if name in ("sum", "product"):
        return cursor.enclosed(lambda: _loop(cursor, name == "sum"))
    if name in _SPECIAL:
        return cursor.enclosed(lambda: _SPECIAL[name](cursor, token))
    if name not in _ARITY:
        raise cursor.error(f"{name} cannot stand here", token)
    return _applied(cursor, token, name, cursor.listed(cursor.sum))


def rectangular(cursor: Cursor, rows: list[list[t.Node]], token: Token) -> t.Node:
    if len({len(row) for row in rows}) > 1:
        raise cursor.error("the rows of this matrix differ in length; complete them", token)
    return t.Grid(tuple(map(tuple, rows)))


def _applied(cursor: Cursor, token: Token, name: str, arguments: list[t.Node]) -> t.Node:
    if len(arguments) != _ARITY[name]:
        raise cursor.error(f"{name} takes {_ARITY[name]} arguments, not {len(arguments)}", token)
    if name == "ratio":
        return t.Quotient(*arguments)
    if name in ("matrixpower", "inverse"):
        return t.Power(*[*arguments, -t.ONE][:2])
    return t.Call(name, tuple(arguments))


def _loop(cursor: Cursor, is_sum: bool) -> t.Node:
    """`body, (j, low, high)` or `body for j in range(low, high + 1)`."""
    body = cursor.sum()
    if cursor.take("for"):
        index = cursor.expect("name")
        cursor.expect("in")
        _keyword(cursor, "range")
        *first, stop = bounds = cursor.listed(cursor.sum)
        if len(bounds) > 2:
            raise cursor.error("a range with a step cannot be read; change the index", index)
        ends_in_one = isinstance(stop, t.Add) and stop.terms[-1] == t.ONE
        high = t.add(stop.terms[:-1]) if isinstance(stop, t.Add) and ends_in_one else stop - 1
        return t.Loop(is_sum, index.text, first[0] if first else t.ZERO, high, body)
    comma = cursor.expect(",")
    name, *bounds = cursor.listed(cursor.sum)
    if not isinstance(name, t.Symbol) or len(bounds) != 2:
        raise cursor.error("give the index and both bounds, as in (j, 0, N - 1)", comma)
    return t.Loop(is_sum, name.name, bounds[0], bounds[1], body)


def _keyword(cursor: Cursor, name: str) -> None:
    if cursor.next[:2] != ("function", name):
        raise cursor.unexpected(f"expected {name}")
    cursor.take("function")


def _apply(cursor: Cursor, token: Token) -> t.Node:
    _keyword(cursor, "dot")
    cursor.expect(",")
    _keyword(cursor, "table")
    return cursor.enclosed(lambda: _loop(cursor, is_sum=False))


def _matrix(cursor: Cursor, token: Token) -> t.Node:
    return rectangular(cursor, cursor.listed(lambda: cursor.listed(cursor.sum)), token)


def _hyper(cursor: Cursor, token: Token) -> t.Node:
    upper = cursor.listed(cursor.sum)
    cursor.expect(",")
    lower = cursor.listed(cursor.sum)
    cursor.expect(",")
    if len(upper) != 2:
        raise cursor.error("of the hypergeometric functions only 2F1 can be read", token)
    return _applied(cursor, token, "hyp2f1", [*upper, *lower, cursor.sum()])


def _piecewise(cursor: Cursor, token: Token) -> t.Node:
    def branch() -> tuple[t.Node, tuple[t.Comparison, ...]]:
        return cursor.enclosed(lambda: (cursor.sum(), read_conditions(cursor)))

    if cursor.next.kind == "{":
        branches = cursor.listed(branch)
        return t.Cases((*branches, (cursor.sum(), ())) if cursor.take(",") else tuple(branches))
    branches = [branch()]
    while cursor.take(","):
        branches.append(branch())
    return t.Cases(tuple(branches))


_SPECIAL = {"apply": _apply, "matrix": _matrix, "hyper": _hyper, "piecewise": _piecewise}
