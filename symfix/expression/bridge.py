"""Between trees and SymPy expressions."""

from collections.abc import Mapping
from typing import Any

import sympy
from flint import fmpq

from symfix.errors import SymfixError
from symfix.expression import tree as t
from symfix.symbols import BY_NAME


class OrderedProduct(sympy.MatrixExpr):
    """body(low) body(low + 1) ... body(high). `doit` multiplies out once the bounds are numbers.

    SymPy's own `Product` treats its factors as commuting scalars.
    """

    def __new__(cls, body: Any, limits: Any) -> Any:
        return sympy.Basic.__new__(cls, body, sympy.Tuple(*limits))

    @property
    def shape(self) -> Any:
        return self.args[0].shape

    @property
    def free_symbols(self) -> set[Any]:
        body, (index, low, high) = self.args
        return set(body.free_symbols - {index} | low.free_symbols | high.free_symbols)

    def doit(self, **hints: Any) -> Any:
        body, (index, low, high) = self.args
        if not (low.is_Integer and high.is_Integer):
            return self
        product = sympy.ImmutableMatrix(sympy.eye(body.rows))
        for value in range(low, high + 1):
            product = (product * body.subs(index, value)).applyfunc(sympy.cancel)
        return product

    def _latex(self, printer: Any) -> str:
        body, (index, low, high) = self.args
        index, low, high, body = map(printer._print, (index, low, high, body))
        return rf"\left(\prod_{{{index}={low}}}^{{{high}}} {body}\right)"


def rational(value: fmpq) -> sympy.Rational:
    return sympy.Rational(int(value.p), int(value.q))


def to_sympy(tree: t.Node, bound: Mapping[str, Any] = BY_NAME) -> Any:
    """The same expression, in the symbols of `symfix.symbols`."""

    def convert(part: t.Node) -> Any:
        return to_sympy(part, bound)

    def factors(part: t.Node) -> list[Any]:
        return list(map(convert, part.factors if isinstance(part, t.Multiply) else [part]))

    match tree:
        case t.Integer(value):
            return sympy.Integer(int(value))
        case t.Symbol(name):
            return bound[name]
        case t.Negative(operand):
            return -convert(operand)
        case t.Add(terms):
            return sympy.Add(*map(convert, terms))
        case t.Multiply():
            return (sympy.MatMul if t.is_matrix(tree) else sympy.Mul)(*factors(tree))
        case t.Quotient(top, bottom):
            return sympy.Mul(*factors(top), *(1 / factor for factor in factors(bottom)))
        case t.Power(base, exponent):
            return (sympy.MatPow if t.is_matrix(base) else sympy.Pow)(
                *map(convert, (base, exponent))
            )
        case t.Call("hyp2f1", arguments):
            a, b, c, z = map(convert, arguments)
            return sympy.hyper((a, b), (c,), z)
        case t.Call(function, arguments):
            name = "Determinant" if function == "det" else function
            return getattr(sympy, name)(*map(convert, arguments))
        case t.Loop(is_sum, index, low, high, body):
            symbol = sympy.Symbol(index, integer=True)
            loop = sympy.Sum if is_sum else OrderedProduct if t.is_matrix(body) else sympy.Product
            return loop(
                to_sympy(body, {**bound, index: symbol}), (symbol, convert(low), convert(high))
            )
        case t.Grid(rows):
            return sympy.ImmutableMatrix([list(map(convert, row)) for row in rows])
        case t.Comparison(left, relation, right):
            return sympy.Rel(convert(left), convert(right), "==" if relation == "=" else relation)
        case t.Cases(branches):
            return sympy.Piecewise(
                *((convert(v), sympy.And(*map(convert, c))) for v, c in branches)
            )
        case t.Named(_, body, parameters, arguments):
            return to_sympy(
                body, {**bound, **dict(zip(parameters, map(convert, arguments), strict=True))}
            )
    raise TypeError(tree)


def from_sympy(expr: Any) -> t.Node:
    """Symbols are matched by name, so any symbol called r is the fitness."""
    if isinstance(expr, sympy.Rational):
        return t.node(expr.p) / t.node(expr.q)
    if isinstance(expr, sympy.Float):
        raise SymfixError(
            f"the claim holds the float {float(expr)!r}, which may have been rounded; write it as "
            "sympy.Rational, or pass the claim as text"
        )
    if isinstance(expr, sympy.Symbol):
        return t.Symbol(expr.name)
    if isinstance(expr, sympy.MatrixBase):
        return t.Grid(tuple(tuple(map(from_sympy, row)) for row in expr.tolist()))
    if isinstance(expr, sympy.Sum | sympy.Product | OrderedProduct):
        tree = from_sympy(expr.args[0])
        for index, low, high in expr.args[1:]:
            tree = t.Loop(
                isinstance(expr, sympy.Sum), index.name, from_sympy(low), from_sympy(high), tree
            )
        return tree
    if isinstance(expr, sympy.Piecewise):
        return t.Cases(tuple((from_sympy(value), _conditions(when)) for value, when in expr.args))
    if isinstance(expr, sympy.hyper) and (len(expr.ap), len(expr.bq)) == (2, 1):
        return t.Call("hyp2f1", tuple(map(from_sympy, (*expr.ap, *expr.bq, expr.argument))))
    if isinstance(expr, sympy.Add):
        return t.Add(tuple(map(from_sympy, expr.args)))
    if isinstance(expr, sympy.Mul | sympy.MatMul):
        return t.Multiply(tuple(map(from_sympy, expr.args)))
    if isinstance(expr, sympy.Pow | sympy.MatPow):
        return t.Power(from_sympy(expr.base), from_sympy(expr.exp))
    if isinstance(expr, sympy.Order):
        return t.Call("O", (from_sympy(expr.expr),))
    function = _FUNCTIONS.get(type(expr))
    if function is None:
        raise SymfixError(
            f"a claim cannot hold {type(expr).__name__}; use arithmetic, powers, binomials, "
            "factorials, sums, products and Piecewise"
        )
    return t.Call(function, tuple(map(from_sympy, expr.args)))


def _conditions(condition: Any) -> tuple[t.Comparison, ...]:
    if condition is sympy.true:
        return ()
    if isinstance(condition, sympy.And):
        return tuple(part for each in condition.args for part in _conditions(each))
    if not isinstance(condition, sympy.Rel):
        raise SymfixError(f"cannot read the condition {condition}; use comparisons joined by And")
    relation = "=" if condition.rel_op == "==" else condition.rel_op
    return (t.Comparison(from_sympy(condition.lhs), relation, from_sympy(condition.rhs)),)


_FUNCTIONS = {sympy.binomial: "binomial", sympy.factorial: "factorial", sympy.Determinant: "det"}
