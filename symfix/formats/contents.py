"""What every file reader returns."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from symfix.errors import SymfixError
from symfix.structure.weights import exact_weight


@dataclass
class Contents:
    #: Completes "read the file as ...".
    form: str
    edges: Sequence[Sequence[Hashable]]
    weights: Sequence[object] | None = None
    remarks: list[str] = field(default_factory=list)

    def leave_out(self, nodes: int, hyperedges: int) -> "Contents":
        """Say how many isolated nodes and empty hyperedges were dropped."""
        self.remarks += [f"left out nodes that are in no hyperedge: {nodes}"] * bool(nodes)
        self.remarks += [f"left out hyperedges that have no node: {hyperedges}"] * bool(hyperedges)
        return self


def at_line(line: int, problem: object) -> SymfixError:
    return SymfixError(f"line {line}: {problem}")


def weight_from_text(text: str) -> Fraction:
    """A decimal or a fraction, exactly."""
    try:
        return exact_weight(Fraction(*map(int, text.split("/"))) if "/" in text else Decimal(text))
    except (ArithmeticError, ValueError, TypeError):
        raise SymfixError(
            f"the weight {text[:30]!r} is not a number such as 2, 0.5 or 1/3"
        ) from None
