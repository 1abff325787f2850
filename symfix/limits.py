"""The sizes past which symfix refuses to start, and the way to raise them."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from symfix.errors import LimitError, SymfixError, whole_number

DEFAULTS: Mapping[str, int] = {
    "states": 20_000,
    "visits": 4_000_000,
    "formula_mb": 400,
    "dense_states": 600,
    "matrix_states": 500,
    "curve_states": 50_000_000,
    "digits_work": 30_000_000,
    "numeric_nodes": 20,
    "numeric_rates": 150_000_000,
    "incidences": 10_000_000,
}

NUMERIC_ROUTE = "use curve for values without a formula, or simulate"

_in_force: ContextVar[Mapping[str, int]] = ContextVar("limits", default=DEFAULTS)


@contextmanager
def limits(**raised: int) -> Iterator[None]:
    """Set limits for the length of a `with` block.

    >>> import symfix as sf
    >>> with sf.limits(matrix_states=1000):
    ...     sf.chain(sf.complete(600)).matrix.shape
    (601, 601)
    """
    for name in raised:
        if name not in DEFAULTS:
            raise SymfixError(f"unknown limit {name!r}; the limits are {', '.join(DEFAULTS)}")
    values = {name: whole_number(value, f"the limit {name}", 1) for name, value in raised.items()}
    token = _in_force.set({**_in_force.get(), **values})
    try:
        yield
    finally:
        _in_force.reset(token)


def limit(name: str) -> int:
    """The value now in force."""
    return _in_force.get()[name]


def enforce(name: str, amount: float, problem: str, route: str | Callable[[], str]) -> None:
    """Refuse if `amount` is past the limit, naming the limit and a route that works."""
    if amount > limit(name):
        raise LimitError(
            f"{problem}, past the limit {name}={limit(name)}; "
            f"{route() if callable(route) else route}, or raise the limit with --limit {name}=... "
            f"or sf.limits({name}=...)"
        )
