"""Find the marked equations of a LaTeX manuscript and of the files that it reads in."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from symfix.errors import SymfixError
from symfix.expression import tree as t
from symfix.files import read_text
from symfix.verify.macros import DEFINITION, Macros
from symfix.verify.question import Question
from symfix.verify.reader import Claim, read_claims, read_definition
from symfix.verify.result import Verification
from symfix.verify.tokens import DISPLAYS

_SILENT = "verbatim|Verbatim|lstlisting|minted|comment"
_PIECE = re.compile(
    rf"""
      (?P<marker>%+[ \t]*(?i:symfix)[ \t]*:(?P<options>[^\n]*))
    | %[^\n]*
    | (?P<math>\\begin\s*\{{(?P<name>(?:{DISPLAYS})\*?)\}} | \\\[ | \\\( | \$\$?)
    | \\begin\s*\{{(?P<silent>(?:{_SILENT})\*?)\}}.*?\\end\s*\{{(?P=silent)\}}
    | \\verb\*?(?P<fence>[^a-zA-Z\s])[^\n]*?(?P=fence)
    | \\(?:input|include|subfile)(?:\s*\{{(?P<file>[^{{}}]*)\}}|[ \t]+(?P<bare>[^\s{{}}\\%]+))
    | \\(?:sub)?(?:import|inputfrom|includefrom)\*?
      \s*\{{(?P<folder>[^{{}}]*)\}}\s*\{{(?P<imported>[^{{}}]*)\}}
    | \\iffalse\b.*?\\(?:fi|else)\b
    | \\(?P<group>begin|end)\s*\{{subequations\}}
    | {DEFINITION}
    | (?P<last>\\end\s*\{{document\}} | \\endinput\b)
    | (?P<stray>=)
    | \\.
    """,
    re.VERBOSE | re.DOTALL,
)
_CLOSERS = {r"\[": r"\\\]", r"\(": r"\\\)", "$$": r"\$\$", "$": r"\$"}
# A display that opens with & carries on the one just before it.
_CONTINUATION = re.compile(r"\s*\\begin\{(align\*?)\}(?=\s*&\\quad)")
# Inline mathematics takes a marker only if it equates a quantity, and its paragraph has no display.
_INLINE = re.compile(r"\$(?!\$)|\\\(")
_EQUATES = re.compile(r"(?:\$|\\\()\s*(?:[xpTt]|\\(?:rho|phi|tau|tilde)).*=", re.DOTALL)
_DISPLAY_OR_BREAK = re.compile(
    rf"(?P<display>\\begin\s*\{{(?:{DISPLAYS})|\\\[|\$\$)|\n[ \t]*\n|%+[ \t]*symfix"
)
_MARKER = re.compile(r"(?<!\\)%+[ \t]*(?i:symfix)[ \t]*:")


@dataclass(frozen=True)
class Marked:
    """A marker and its equation; or, if `problem` is set, a place that cannot be checked."""

    path: Path
    line: int
    options: str = ""
    equation: str = ""
    problem: str = ""
    #: All mathematics before it, which may define names that it uses.
    earlier: list[str] = field(default_factory=list, repr=False)
    macros: Macros = field(default_factory=Macros, repr=False)

    def lend(self, key: str) -> t.Named | None:
        """The nearest earlier definition of a name."""
        assigns = re.compile(
            rf"(?<![a-zA-Z]){re.escape(key)}{'.' * key.endswith('_')}(\([^()]*\))?="
        )
        for text in reversed(self.earlier):
            if not assigns.search(_bare(text)):
                continue
            try:
                if found := read_definition(self.macros.expand(text), key):
                    return found
            except SymfixError:
                return None  # it may hold the definition, and an older one would be stale
        return None


def _bare(text: str) -> str:
    """Mathematics with names spelt as `Head.key` spells them."""
    text = re.sub(r"\\(begin|label)\{.*?\}|\\q?quad", ";", text).replace(r"\prime", "'")
    return re.sub(r"[\s&{}^]", "", text)


def marked_equations(path: Path) -> Iterator[Marked]:
    """In reading order. Files are found as TeX finds them, from the main file's folder."""
    return _Walk(path).through(path, read_text(path), ())


class _Walk:
    def __init__(self, main: Path) -> None:
        self.folder = main.parent
        self.mathematics: list[str] = []
        self.waiting: Marked | None = None
        self.macros = Macros()
        #: The marker of the subequations that are open, which covers each of their displays.
        self.covering: Marked | None = None

    def through(self, path: Path, text: str, parents: tuple[Path, ...]) -> Iterator[Marked]:
        position, line, counted = 0, 1, 0
        while (piece := _PIECE.search(text, position)) and not piece["last"]:
            line, counted = line + text.count("\n", counted, piece.start()), piece.start()
            position = piece.end()
            if piece["marker"]:
                yield from self._unused()
                self.waiting = Marked(path, line, piece["options"].strip())
            elif piece["math"]:
                position = _end_of(piece, text)
                equation = text[piece.start() : position]
                yield from self._equation(
                    Marked(path, line, equation=equation), _takes_marker(equation, text, position)
                )
            elif piece["group"]:
                self.covering = self.waiting if piece["group"] == "begin" else None
            elif piece["stray"] and self.waiting:
                problem = (
                    "the marker is followed by an = outside any known environment; use equation"
                )
                self.waiting = None
                yield Marked(path, line, problem=problem)
            elif piece["macro"]:
                self.macros = self.macros.with_definition(piece)
            elif name := piece["file"] or piece["bare"] or piece["imported"]:
                name = os.path.join(piece["folder"] or "", name.strip().strip('"'))
                yield from self._included(name, Marked(path, line), (*parents, path.resolve()))
        if not parents:
            yield from self._unused()

    def _equation(self, place: Marked, takes_marker: bool) -> Iterator[Marked]:
        path, line, equation = place.path, place.line, place.equation
        if takes_marker and (marker := self.waiting or self.covering):
            yield replace(
                place, options=marker.options, earlier=self.mathematics[:], macros=self.macros
            )
            self.waiting = None
        if inside := _MARKER.search(equation):
            line += equation.count("\n", 0, inside.start())
            yield Marked(path, line, problem="this marker is inside an equation; move it above")
        self.mathematics.append(equation)

    def _unused(self) -> Iterator[Marked]:
        if self.waiting:
            problem = "no equation follows this marker; move or remove it"
            yield Marked(self.waiting.path, self.waiting.line, problem=problem)
            self.waiting = None

    def _included(self, name: str, place: Marked, parents: tuple[Path, ...]) -> Iterator[Marked]:
        folders = (self.folder, place.path.parent)
        candidates = [folder / (name + suffix) for folder in folders for suffix in (".tex", "")]
        found = next((each for each in candidates if os.path.isfile(each)), None)
        try:
            if found is None:
                raise SymfixError(f"the file {name} is missing, so its equations went unchecked")
            if found.resolve() in parents:
                raise SymfixError(f"{name} reads itself in; break the loop")
            text = read_text(found)
        except SymfixError as error:
            yield Marked(place.path, place.line, problem=str(error))
        else:
            yield from self.through(found, text, parents)


def _takes_marker(equation: str, text: str, end: int) -> bool:
    if not _INLINE.match(equation):
        return True
    if not _EQUATES.match(equation):
        return False
    following = _DISPLAY_OR_BREAK.search(text, end)
    return not (following and following["display"])


def _end_of(opening: re.Match[str], text: str) -> int:
    """Where a piece of mathematics ends, passing over comments and escapes."""
    name, position = opening["name"], opening.end()
    while True:
        closer = rf"\\end\s*\{{{re.escape(name)}\}}" if name else _CLOSERS[opening["math"]]
        scan = re.compile(rf"(?P<end>{closer})|%[^\n]*|\\.", re.DOTALL).finditer(text, position)
        position = next((match.end() for match in scan if match["end"]), len(text))
        if not (more := _CONTINUATION.match(text, position)):
            return position
        name, position = more[1], more.end()


def judged(marked: Marked, question: Question) -> Iterator[tuple[int, Verification]]:
    """The line and the verdict of each claim in an equation."""
    for claim in read_claims(marked.macros.expand(marked.equation), latex=True, lender=marked.lend):
        result = question.judge(claim)
        if claim.borrowed:
            if result.holds is False and not _false_anyway(claim, question):
                # The definition was a guess, so it may be the guess that is wrong.
                result.holds, result.summary = None, f"with borrowed definitions, {result.summary}"
            result.reasons.append(
                f"{', '.join(claim.borrowed)}: as defined earlier in the manuscript"
            )
        yield marked.line + claim.line - 1, result


def _false_anyway(claim: Claim, question: Question) -> bool:
    """Whether the members that use no abbreviation are false by themselves."""
    plain = tuple(member for member in claim.members if not t.definitions(member))
    return len(plain) > 1 and question.judge(replace(claim, members=plain)).holds is False
