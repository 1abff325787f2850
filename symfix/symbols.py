"""The SymPy symbols that appear in results."""

from sympy import Symbol

r = Symbol("r", positive=True)
N = Symbol("N", integer=True, positive=True)
i = Symbol("i", integer=True, nonnegative=True)

BY_NAME = {symbol.name: symbol for symbol in (r, N, i)}
