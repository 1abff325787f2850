"""From text, or a SymPy expression, to claims."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from symfix.errors import SymfixError, quoted
from symfix.expression import tree as t
from symfix.expression.bridge import from_sympy
from symfix.formula import Formula
from symfix.print.notation import text as as_text
from symfix.symbols import sympy
from symfix.verify.conditions import read_conditions
from symfix.verify.grammar import PROBABILITY_LETTERS, TIME_LETTERS, Parser
from symfix.verify.statements import VARIABLES, Head, head, split
from symfix.verify.tokens import (
    DEEPEST_NESTING,
    Source,
    Token,
    looks_like_latex,
    tokenize,
    too_deep,
)

# Looks up a name that the claim uses but does not define.
Lender = Callable[[str], t.Named | None]
_QUANTITY_LETTERS = ("p", *PROBABILITY_LETTERS, *TIME_LETTERS)
# Abbreviations may make a formula this many nodes longer than its text.
MOST_EXPANSION = 200_000


@dataclass(frozen=True)
class Claim:
    """A chain of equalities, the first of which holds a `Reference`; and its range."""

    members: tuple[t.Node, ...]
    conditions: tuple[t.Comparison, ...] = ()
    line: int = 1
    #: The names whose definitions came from outside the claim.
    borrowed: tuple[str, ...] = ()

    @property
    def subject(self) -> t.Reference:
        """The quantity that comes first. Its subscript decides which i there are."""
        return _references(self.members[0])[0]

    @property
    def whole(self) -> t.Node:
        """One tree that holds every part, for searching."""
        return t.Add((*self.members, *self.conditions))

    def __str__(self) -> str:
        equation = " = ".join(map(as_text, self.members))
        lines = [f"{equation}, {as_text.conditions(self.conditions)}".removesuffix(", ")]
        named = t.definitions(self.whole)
        return "; ".join(lines + [f"{as_text(name)} = {as_text(name.body)}" for name in named])


def read_claims(claim: object, *, latex: bool = False, lender: Lender | None = None) -> list[Claim]:
    """Every claim in the input. A bare expression is a claim about the quantity in question."""
    if isinstance(claim, Formula):
        claim = claim.text()
    if isinstance(claim, str):
        claim = _text_of_json(claim)
        source = Source(claim, latex or looks_like_latex(claim))
        statements = split(source, _with_usual_index(tokenize(source)))
        return [c for block in _blocks(statements) for c in _Reader(source, block, lender).claims()]
    if isinstance(claim, int | Fraction) and not isinstance(claim, bool):
        claim = sympy.Rational(claim.numerator, claim.denominator)
    if not isinstance(claim, sympy.Expr):
        raise SymfixError(f"a claim must be text or a SymPy expression, not {quoted(claim)}")
    try:
        names = {symbol.name for symbol in claim.free_symbols}
        renamed = {
            s: sympy.Symbol("N") for s in claim.free_symbols if s.name == "n" and "N" not in names
        }
        tree = from_sympy(claim.xreplace(renamed))
        unknown = t.free_symbols(tree) - set(VARIABLES[:3])
    except RecursionError:
        raise SymfixError("the claim is nested too deeply; flatten it") from None
    if _depth(tree) > 3 * DEEPEST_NESTING:
        raise SymfixError("the claim is nested too deeply; flatten it")
    if unknown:
        raise SymfixError(_unknown(min(unknown)))
    return [Claim((t.Reference(""), tree))]


def read_definition(text: str, key: str) -> t.Named | None:
    """What this piece of LaTeX says that a name stands for, if it defines it."""
    source = Source(text, True)
    reader = _Reader(source, split(source, tokenize(source)), None)
    return reader.definition(key, reader.statements[0][0])


def _text_of_json(text: str) -> str:
    if not text.lstrip().startswith("{") or '"symfix_format"' not in text:
        return text
    try:
        return str(json.loads(text)["text"])
    except (ValueError, KeyError, RecursionError):
        raise SymfixError("this JSON is damaged; derive it again, or pass its text field") from None


def _with_usual_index(tokens: list[Token]) -> list[Token]:
    """In x_k = ... or x_m = ..., that letter is i."""
    own = head(tokens)
    names = {token.text for token in tokens if token.kind == "name"}
    if own and own.key == "x_" and own.parameters in (("k",), ("m",)) and "i" not in names:
        return [
            token._replace(text="i") if token[:2] == ("name", *own.parameters) else token
            for token in tokens
        ]
    return tokens


def _blocks(statements: list[list[Token]]) -> list[list[list[Token]]]:
    """Where a later claim defines a name anew, it starts a scope of its own."""
    cuts, latest_claim = [0], 0
    defined_at: dict[str, int] = {}
    for place, own in enumerate(map(head, statements)):
        if own is None or _is_quantity(own):
            latest_claim = place
            continue
        if cuts[-1] <= defined_at.get(own.key, -1) < latest_claim:
            cuts.append(latest_claim)
        defined_at[own.key] = place
    return [statements[low:high] for low, high in pairwise([*cuts, len(statements)])]


class _Reader:
    """A name on a left-hand side is an abbreviation if it is used, and otherwise the quantity."""

    def __init__(
        self, source: Source, statements: list[list[Token]], lender: Lender | None
    ) -> None:
        self.source, self.statements, self.lender = source, statements, lender
        if self.statements[0][0].kind == "stop":
            raise source.error(0, "the claim is empty; give a formula")
        self.heads = [head(statement) for statement in self.statements]
        self.depth = 0
        self.defined: dict[str, t.Named | None] = {}
        self.borrowed: list[str] = []
        self.extent: dict[int, tuple[int, int]] = {}
        self.places = {h.key: k for k, h in enumerate(self.heads) if h and not _is_quantity(h)}
        self.reading: list[int] = []

    def definition(self, key: str, token: Token) -> t.Named | None:
        place = self.places.get(key)
        if place in self.reading:
            if "'" in key:
                return None
            raise self.source.error(token.start, f"{key} is defined in terms of itself")
        if key not in self.defined:
            if place is not None:
                self.defined[key] = self._define(place)
            elif (
                self.lender
                and key not in (*VARIABLES, *_QUANTITY_LETTERS)
                and (len(key) > 1 or key.isupper())
            ):
                self.defined[key] = self.lender(key)
                self.borrowed += [key] * bool(self.defined[key])
        return self.defined.get(key)

    def _define(self, place: int) -> t.Named:
        own = self.heads[place]
        assert own is not None
        members, conditions = self._parse(place, own.length + 1)
        start = self.statements[place][0].start
        if not own.is_plain:
            raise self.source.error(
                start, "only bare letters can be the parameters of a definition"
            )
        if conditions or (len(members) > 1 and "'" not in own.key):
            raise self.source.error(start, f"define {own.key} by one formula, with no condition")
        if sum(other is not None and other.key == own.key for other in self.heads) > 1:
            raise self.source.error(start, f"{own.key} is defined twice; keep one definition")
        return t.Named.of(own.key.removesuffix("_"), members[-1], *own.parameters)

    def _parse(self, place: int, first: int) -> tuple[list[t.Node], tuple[t.Comparison, ...]]:
        self.reading.append(place)
        parser = Parser(self.source, self.statements[place], self, first)
        members = [parser.sum()]
        while parser.take("="):
            members.append(parser.sum())
        if parser.next.kind not in (",", "stop") and not parser.starts_condition():
            raise parser.unexpected("expected an operator")
        conditions = read_conditions(parser)
        parser.expect("stop")
        self.reading.pop()
        depth, size = self._measure(t.Add((*members, *conditions)))
        if depth > 3 * DEEPEST_NESTING or size > MOST_EXPANSION + 4 * len(self.source.text):
            raise too_deep(self.source, self.statements[place][0])
        return members, conditions

    def _measure(self, tree: t.Node) -> tuple[int, int]:
        """The depth and size of a tree once its abbreviations are written out."""
        if id(tree) in self.extent:
            return self.extent[id(tree)]
        depths, sizes = zip((0, 0), *map(self._measure, t.children(tree)), strict=True)
        if isinstance(tree, t.Named):
            self.extent[id(tree.body)] = depths[1], sizes[1]
        return 1 + max(depths), 1 + sum(sizes)

    def claims(self) -> list[Claim]:
        used = self._used_names()
        places = [
            k
            for k, own in enumerate(self.heads)
            if not own
            or _is_quantity(own)
            or self.statements[k][0].text not in used
            or "'" in own.key
        ]
        claims = {place: self._claim(place) for place in places}
        claims = {
            k: c
            for k, c in claims.items()
            if not ((own := self.heads[k]) and self.defined.get(own.key))
        }
        aliases = [
            k
            for k in claims
            if (own := self.heads[k]) and not _is_quantity(own) and "'" not in own.key
        ]
        skipped = [
            k
            for k, own in enumerate(self.heads)
            if k not in claims and own and own.key not in self.defined
        ]
        for place in skipped + (aliases if len(claims) > 1 else []):
            token = self.statements[place][0]
            raise self.source.error(
                token.start, f"{token.text} is defined but not used by a claim; remove it"
            )
        return list(claims.values())

    def _used_names(self) -> set[str]:
        return {
            token.text
            for statement, own in zip(self.statements, self.heads, strict=True)
            for token in statement[own.length if own else 0 :]
            if token.kind == "name"
        }

    def _claim(self, place: int) -> Claim:
        own, statement = self.heads[place], self.statements[place]
        alias = own is not None and not _is_quantity(own) and "'" not in own.key
        if own and alias and not (own.is_worded and set(own.parameters) <= {"r", "N"}):
            problem = "it is not clear which quantity this names; write x, x_2 or p_{1,2}"
            raise self.source.error(statement[0].start, problem)
        members, conditions = self._parse(place, own.length + 1 if own and alias else 0)
        if len(members) == 1 and isinstance(members[0], t.Reference):
            raise self.source.error(
                statement[-1].start, "expected = and a formula, but found the end"
            )
        # An equation about named quantities stands as written; anything else claims to be x.
        stated = len(members) > 1 and not alias
        first_named = next((m for m in members if stated and _references(m)), t.Reference(""))
        members = [first_named, *(member for member in members if member is not first_named)]
        claim = Claim(tuple(members), conditions, self.source.line(statement[0].start))
        allowed = {*VARIABLES[: 4 if claim.subject.letter == "p" else 3], "2*"}
        for name in sorted(t.free_symbols(claim.whole) - allowed):
            tokens = (token for each in self.statements for token in each)
            first = next(token for token in tokens if token.text in (name, name.partition("_")[0]))
            raise self.source.error(first.start, _unknown(name))
        return replace(claim, borrowed=tuple(self.borrowed))


def _is_quantity(own: Head) -> bool:
    return (
        own.key.partition("_")[0] in (*_QUANTITY_LETTERS, r"\tilde", r"\widetilde")
        and "'" not in own.key
        and not (own.is_worded and "_" in own.key)
    )


def _references(tree: t.Node) -> list[t.Reference]:
    return [part for part in t.walk(tree) if isinstance(part, t.Reference)]


def _unknown(name: str) -> str:
    if name == "n":
        return "ambiguous: both n and N appear; use one of them for the number of nodes"
    return f"{name.removesuffix('_')[:30]} is not known; use r, N and i, or define it"


def _depth(tree: t.Node) -> int:
    level, depth = [tree], 0
    while level:
        level, depth = [child for node in level for child in t.children(node)], depth + 1
    return depth
