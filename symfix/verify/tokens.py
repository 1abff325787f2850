"""Split a claim into tokens, dropping all that is only typography."""

import re
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

from symfix.errors import SymfixError

DEEPEST_NESTING = 50
BRACKETS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}", "cases": "end", "matrix": "end"}


class Token(NamedTuple):
    """`kind` is "number", "name", or else the operator or keyword in its standard spelling."""

    kind: str
    text: str
    start: int


class ReadingError(SymfixError):
    """The claim cannot be read. `line` counts from 1 within the claim's text."""

    def __init__(self, message: str, line: int) -> None:
        super().__init__(message)
        self.line = line


@dataclass(frozen=True)
class Source:
    text: str
    is_latex: bool

    def line(self, position: int) -> int:
        return self.text.count("\n", 0, position) + 1

    def error(self, position: int, problem: str) -> ReadingError:
        """An error that shows the place."""
        first = self.text.rfind("\n", 0, position) + 1
        before = self.text[max(first, position - 40) : position]
        after = self.text[position : position + 30].partition("\n")[0]
        shown = "".join(c if c.isprintable() else " " for c in before + after)
        where = f"column {position - first + 1}: {problem}\n    {shown}\n    {' ' * len(before)}^"
        return ReadingError(where, self.line(position))


def looks_like_latex(text: str) -> bool:
    return re.search(r"[\\$]|[_^]\{", re.sub(r"(?m)^\s*#.*", "", text)) is not None


_GROUP = r"\s*\{(?:[^{}]|\{[^{}]*\})*\}"
DISPLAYS = "equation|align|alignat|flalign|eqnarray|gather|multline|dmath|displaymath|math"
_DISPLAYS = DISPLAYS + "|aligned|gathered|split|linenomath|subequations"
_LATEX = {
    "skip": rf"""\s+ | %.*| ~ | \$ | \\[][()!,:;\ \n] | \\begin\{{alignat\*?\}}\{{\d+\}}
        | \\begin\s*\{{(?:{_DISPLAYS})\*?\}}
        | \\(?:label|(?:short)?intertext|tag\*?|hspace\*?|[hv]?phantom){_GROUP}
        | \\displaybreak(?:\[\d\])?
        | \\(?:left|right|middle|[bB]igg?[lr]?)(?![a-zA-Z])(?:\s*\.)?
        | \\(?:nonumber|notag|displaystyle|textstyle|limits|nolimits|boxed|allowbreak|enspace
              |thinspace|allowdisplaybreaks)(?![a-zA-Z])""",
    "hyp2f1": r"(?:\{\s*\})?_\{?2\}?\s*F_(?:1|\{1\})",
    "empty": r"\{\s*\}",
    "pair": r"2\^(?:\{\s*(?:\*|\\ast|\\star)\s*\}|\*|\\ast|\\star)",
    "primes": r"\^\s*(?:\{(?:\s*(?:\\prime|'))+\s*\}|\\prime)|'+",
    "row": rf"\\\\\*?(?:\[\s*-?[\d.]+\s*[a-z]{{2}}\s*\])? | \\end\s*\{{(?:{_DISPLAYS})\*?\}}",
    "begin": r"\\begin\s*\{(?:d?cases|[pb]?matrix)\}",
    "end": r"\\end\s*\{(?:d?cases|[pb]?matrix)\}",
    "prose": r"\\(?:text|textrm|mbox|mathrm|mathcal|operatorname)\s*\{[^{}]*\}",
    "number": r"\d+(?:\.\d+)? | \.\d+",
    "command": r"\\(?:[a-zA-Z]+|[{}])",
    "word": r"(?:Sum|Product|Piecewise|[bB]inomial)(?=[(\[]) | [a-zA-Z]",
}
_PLAIN = {
    "skip": r"[^\S\n]+ | \#.* | (?m:^%.*) | \(\*(?s:.*?)\*\) | (?:sympy|sp|math)\.(?=[a-zA-Z])",
    "row": r"\n",
    "pair": r"2\*(?=\s*(?:->|[),]|$))",
    "primes": r"'+",
    "number": r"0x[0-9a-fA-F]+ | \d+\.(?=\ *[-+*/)]) | (?:\d+(?:\.\d+)? | \.\d+)(?:[eE][-+]?\d+)?",
    "word": r"(?i:hyp2f1|hypergeometric2f1) | [a-zA-Z]+",
}
_SHARED = {
    "raised": "[⁰¹²³⁴-⁹⁺⁻⁽⁾ⁿⁱᴺ]+",
    "lowered": "[₀-₉ᵢ]+",
    "operator": r"\*\* | -> | [<>!=:]= | && | \.\.\. | [-+*/^_=<>(){}\[\],;.!&]",
    "other": r"(?s:.)",
}
_PATTERNS = {
    is_latex: re.compile(
        "|".join(f"(?P<{k}>{p})" for k, p in (own | _SHARED).items()), re.VERBOSE | re.ASCII
    )
    for is_latex, own in ((True, _LATEX), (False, _PLAIN))
}

_SPELLINGS = {
    "^": "**",
    "=": r"== := \equiv \coloneqq ≡",
    "*": r"\cdot \times \ast × · ⋅ ∗ ∙",
    "/": r"\div ÷ ∕ ⁄",
    "-": "− – ‐ ‑",
    "<=": r"\le \leq \leqslant ≤",
    ">=": r"\ge \geq \geqslant ≥",
    "!=": r"\ne \neq ≠",
    "in": r"in \in ∈",
    "->": r"\to \rightarrow \longrightarrow →",
    "...": r"\ldots \dots \cdots \dotsc …",
    "gap": r"\quad \qquad",
    "frac": r"\frac \dfrac \tfrac \cfrac",
    "binom": r"\binom \dbinom \tbinom",
    "over": r"\over",
    "choose": r"\choose",
    "tilde": r"\tilde \widetilde",
    "sum": r"\sum ∑",
    "prod": r"\prod ∏",
    "root": r"\sqrt",
    "for": "for",
    "and": r"and && if when where with \forall",
    "otherwise": "otherwise else True",
    r"\{": r"\{ \lbrace",
    r"\}": r"\} \rbrace",
}
_KINDS = {word: kind for kind, words in _SPELLINGS.items() for word in words.split()}
_FUNCTION_SPELLINGS = {
    "binomial": "binomial binom comb",
    "factorial": "factorial",
    "hyp2f1": "hyp2f1 hypergeometric2f1",
    "ratio": "rational fraction",
    "sum": "sum summation",
    "product": "product prod",
    **{name: name for name in ("hyper", "sqrt", "det", "matrix", "matrixpower", "inverse")},
    **{name: name for name in ("piecewise", "apply", "dot", "table", "range", "eq")},
}
_FUNCTIONS = {word: name for name, words in _FUNCTION_SPELLINGS.items() for word in words.split()}
GREEK = re.compile(
    "alpha|beta|gamma|delta|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|phi|psi|omega|ell"
)
# A run of these letters, such as "ri", is a product.
PRODUCT_LETTERS = set("rNnijklm")


def tokenize(source: Source) -> list[Token]:
    """The tokens, ending with one of kind "stop"."""
    tokens = _scan(source)
    if not any(token[:2] == ("name", "N") for token in tokens):
        tokens = [t._replace(text="N") if t[:2] == ("name", "n") else t for t in tokens]
    return [*tokens, Token("stop", "", len(source.text.rstrip()))]


def _scan(source: Source) -> list[Token]:
    matches = _PATTERNS[source.is_latex].finditer(source.text)
    return [t for m in matches for t in _tokens(source, m.lastgroup or "", m.group(), m.start())]


def _tokens(source: Source, group: str, text: str, start: int) -> list[Token]:
    if group in ("skip", "empty"):
        return []
    if text in _KINDS:
        return [Token(_KINDS[text], text, start)]
    match group:
        case "number" | "row" | "end":
            return [Token(group, text, start)]
        case "operator":
            return [Token(text, text, start)]
        case "hyp2f1":
            return [Token("function", group, start)]
        case "pair":
            return [Token("name", "2*", start)]
        case "primes":
            return [Token(group, "'" * (text.count("'") + text.count("prime")), start)]
        case "begin":
            return [Token("cases" if "cases" in text else "matrix", text, start)]
        case "raised" | "lowered":
            inner = _scan(Source(unicodedata.normalize("NFKC", text), False))
            marks = [Token(k, k, start) for k in ("^" if group == "raised" else "_", "(", ")")]
            return [*marks[:2], *(t._replace(start=start) for t in inner), marks[2]]
        case "prose":
            return _prose(text, start)
        case "command" if GREEK.fullmatch(text[1:].removeprefix("var")):
            return [Token("name", text[1:].removeprefix("var"), start)]
        case "word" if text.lower() in _FUNCTIONS:
            return [Token("function", _FUNCTIONS[text.lower()], start)]
        case "word" if set(text) <= PRODUCT_LETTERS:
            return [Token("name", letter, start + k) for k, letter in enumerate(text)]
        case "word":
            return [Token("name", text, start)]
    return _unusual(source, text, start)


def _prose(text: str, start: int) -> list[Token]:
    """Words such as "for all", and any mathematics among them; or else one name."""
    inside = text.partition("{")[2][:-1]
    pieces = re.split(
        r"\b(for|and|if|when|where|with|otherwise|else)\b(?: (?:all|every|each)\b)?", inside
    )
    if len(pieces) == 1 and inside.strip().isalpha():
        word = inside.strip()
        return [
            Token("function", _FUNCTIONS[word], start)
            if word in _FUNCTIONS
            else Token("name", word, start)
        ]
    tokens = []
    for piece in pieces:
        try:
            own = (
                [Token(_KINDS[piece], piece, 0)] if piece in _KINDS else _scan(Source(piece, True))
            )
        except ReadingError:
            own = [Token("name", piece.strip(), 0)]
        tokens += [token._replace(start=start) for token in own]
    return tokens


def _unusual(source: Source, text: str, start: int) -> list[Token]:
    if text.isspace() or text in "\u200b\u2060\u2062\ufeff":
        return []
    letter = unicodedata.normalize("NFKC", text)
    if len(letter) == 1 and letter.isalpha():
        greek = unicodedata.name(letter, "").rpartition(" ")[2].lower()
        return [Token("name", greek if GREEK.fullmatch(greek) else letter, start)]
    if text in (r"\approx", r"\simeq", r"\sim", "≈", r"\lim"):
        raise source.error(start, "only an exact equation can be judged; state one with =")
    if text == r"\begin":
        raise source.error(start, "this environment is not known; use equation, align or cases")
    if text.startswith("\\"):
        raise source.error(start, f"the macro {text} is not known; write out what it stands for")
    raise source.error(start, f"the character {text!r} has no meaning in a formula; remove it")


def partners(source: Source, tokens: list[Token]) -> dict[int, int]:
    """For the index of each opening bracket, that of its closing one."""
    found, open_ones = {}, []
    for index, token in enumerate(tokens):
        if token.kind in BRACKETS:
            open_ones.append(index)
            if len(open_ones) > DEEPEST_NESTING:
                raise too_deep(source, token)
        elif token.kind in BRACKETS.values():
            if not open_ones or BRACKETS[tokens[open_ones[-1]].kind] != token.kind:
                expected = f"close {tokens[open_ones[-1]].text} first" if open_ones else "remove it"
                raise source.error(token.start, f"this {token.text} closes nothing; {expected}")
            found[open_ones.pop()] = index
    if open_ones:
        token = tokens[open_ones[-1]]
        raise source.error(token.start, f"this {token.text} is never closed; add its partner")
    return found


def too_deep(source: Source, token: Token) -> ReadingError:
    return source.error(
        token.start, f"the nesting is over {DEEPEST_NESTING} deep; flatten the formula"
    )
