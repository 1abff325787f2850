"""Small dense matrices over any exact field."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any


class Matrix:
    """Entries need only `+ - * /` and a truth value. `*` also takes a scalar.

    >>> from flint import fmpq
    >>> (Matrix([[fmpq(1), 1], [1, 0]]) ** -3).rows
    [[-1, 2], [2, -3]]
    """

    def __init__(self, rows: Iterable[Iterable[Any]]) -> None:
        self.rows = [list(row) for row in rows]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0])

    def transposed(self) -> Matrix:
        return Matrix(zip(*self.rows, strict=True))

    def identity(self) -> Matrix:
        """The identity matrix of the same height, over the same field."""
        zero, span = self.rows[0][0] * 0, range(len(self.rows))
        return Matrix((zero + int(row == column) for column in span) for row in span)

    def __add__(self, other: Matrix) -> Matrix:
        pairs = zip(self.rows, other.rows, strict=True)
        return Matrix((a + b for a, b in zip(*pair, strict=True)) for pair in pairs)

    def __mul__(self, other: Any) -> Matrix:
        if not isinstance(other, Matrix):
            return Matrix((entry * other for entry in row) for row in self.rows)
        columns, zero = other.transposed().rows, self.rows[0][0] * 0
        return Matrix(
            (
                sum((a * b for a, b in zip(row, column, strict=True) if a and b), zero)
                for column in columns
            )
            for row in self.rows
        )

    def __pow__(self, exponent: int) -> Matrix:
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent < 2:
            return self if exponent else self.identity()
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def echelon(self) -> tuple[Matrix, list[int], Any]:
        """The reduced row echelon form, its pivot columns, and the signed product of the pivots.

        The form survives any specialisation of the entries at which that product is not zero.
        """
        rows = [list(row) for row in self.rows]
        columns: list[int] = []
        product: Any = 1
        for column in range(self.shape[1]):
            top = len(columns)
            found = next((k for k in range(top, len(rows)) if rows[k][column]), None)
            if found is None:
                continue
            rows[top], rows[found] = rows[found], rows[top]
            pivot = rows[top][column]
            product = product * (pivot if found == top else -pivot)
            rows[top] = [entry / pivot for entry in rows[top]]
            for k, row in enumerate(rows):
                if k != top and (factor := row[column]):
                    rows[k] = [a - factor * b for a, b in zip(row, rows[top], strict=True)]
            columns.append(column)
        return Matrix(rows), columns, product

    def determinant(self) -> Any:
        _, columns, product = self.echelon()
        return product if len(columns) == len(self.rows) else self.rows[0][0] * 0

    def inverse(self) -> Matrix:
        order = len(self.rows)
        wide = Matrix(a + b for a, b in zip(self.rows, self.identity().rows, strict=True))
        reduced, columns, _ = wide.echelon()
        if columns != list(range(order)):
            raise ZeroDivisionError
        return Matrix(row[order:] for row in reduced.rows)
