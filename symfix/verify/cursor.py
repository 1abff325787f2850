"""A position in the tokens of one statement."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol, TypeVar

from symfix.expression import tree as t
from symfix.verify.tokens import (
    BRACKETS,
    DEEPEST_NESTING,
    ReadingError,
    Source,
    Token,
    partners,
    too_deep,
)

Item = TypeVar("Item")
ROUND = ("(", "[", "{", r"\{")


class Scope(Protocol):
    """The abbreviations of a claim, and how deep reading has gone."""

    depth: int

    def definition(self, key: str, token: Token) -> t.Named | None: ...


class Cursor(ABC):
    def __init__(self, source: Source, tokens: list[Token], scope: Scope, first: int = 0) -> None:
        self.source, self.tokens, self.scope, self.at = source, tokens, scope, first
        self.closing = partners(source, tokens)

    @abstractmethod
    def sum(self) -> t.Node:
        """Read an expression."""

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def take(self, *kinds: str) -> Token | None:
        if self.next.kind not in kinds:
            return None
        self.at += 1
        return self.tokens[self.at - 1]

    def expect(self, *kinds: str) -> Token:
        token = self.take(*kinds)
        if token is None:
            raise self.unexpected(f"expected {' or '.join(kinds)}")
        return token

    def error(self, problem: str, token: Token | None = None) -> ReadingError:
        return self.source.error((token or self.next).start, problem)

    def unexpected(self, wanted: str) -> ReadingError:
        if self.next.kind == "...":
            return self.error("dots leave terms unstated; write a sum or a product with bounds")
        found = "the end" if self.next.kind == "stop" else repr(self.next.text[:20])
        return self.error(f"{wanted}, but found {found}")

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.scope.depth += 1
        if self.scope.depth > DEEPEST_NESTING:
            raise too_deep(self.source, self.next)
        yield
        self.scope.depth -= 1

    def enclosed(self, read: Callable[[], Item]) -> Item:
        opening = self.expect(*ROUND)
        item = read()
        self.expect(BRACKETS[opening.kind])
        return item

    def listed(self, read: Callable[[], Item]) -> list[Item]:
        """A bracketed list."""

        def items() -> list[Item]:
            found = [read()]
            while self.take(",", ";") and self.next.kind not in BRACKETS.values():
                found.append(read())
            return found

        return self.enclosed(items)

    def bracket_holds(self, *kinds: str) -> bool:
        """Whether a bracket opens here that holds one of these tokens at its own level."""
        if self.next.kind not in ROUND:
            return False
        index = self.at + 1
        while index < self.closing[self.at]:
            if self.tokens[index].kind in kinds:
                return True
            index = self.closing.get(index, index) + 1
        return False
