"""Cut a run of tokens into statements, and find the name that each begins with."""

from typing import NamedTuple

from symfix.verify.tokens import BRACKETS, Source, Token, partners

VARIABLES = ("r", "N", "i", "j")
COMPARISONS = ("<", "<=", ">", ">=", "!=", "in")
_INFIX = ("+", "-", "*", "/", "^", "=", ",", ".", ";", "and", "for", *COMPARISONS)
_BARE = ("name", "_", "primes", *BRACKETS, *BRACKETS.values())
_SEPARATORS = ("row", "gap", ",", ";", ".", "and", "for")
# A left-hand side is short; not looking further keeps reading linear.
LONGEST_HEAD = 60


class Head(NamedTuple):
    """A left-hand side such as P(r), c_1, gamma_k or x_2''."""

    #: What stays the same at each use: "P", "c_1", "gamma_", "x_2''".
    key: str
    parameters: tuple[str, ...]
    #: How many tokens it takes, without the = sign.
    length: int
    #: Whether its subscript and parameters are bare, with no arithmetic in them.
    is_plain: bool
    #: Whether it is plain, and any subscript is a word, as in P_{fix}, that cannot be a count.
    is_worded: bool


def split(source: Source, tokens: list[Token]) -> list[list[Token]]:
    """A statement starts wherever a separator is followed by a name and an = sign.

    Other line breaks must stand next to an operator, and are dropped.
    """
    partners(source, tokens)
    tokens = _without_alignment(tokens)
    statements: list[list[Token]] = [[]]
    depth = 0
    pending: list[Token] = []
    for index, token in enumerate(tokens):
        if depth == 0 and token.kind in _SEPARATORS:
            pending.append(token)
            continue
        current = statements[-1]
        if token.kind == "stop" or not current:
            pass
        elif pending and current[-1].kind not in _INFIX and head(tokens, index):
            current.append(Token("stop", "", pending[0].start))
            statements.append([])
        elif pending:
            current += _joint(source, current[-1], pending, tokens, index)
        repeated = pending and current and current[-1].kind == token.kind in ("*", "=")
        pending = []
        if repeated:  # some styles write an operator on both sides of a line break
            continue
        depth += (token.kind in BRACKETS) - (token.kind in BRACKETS.values())
        statements[-1].append(token)
    return statements


def _without_alignment(tokens: list[Token]) -> list[Token]:
    """Inside brackets, spacing and line breaks mean nothing; only tables keep & and rows."""
    kept: list[Token] = []
    enclosing = [""]
    for token, following in zip(tokens, [*tokens[1:], tokens[-1]], strict=True):
        if token.kind in BRACKETS:
            enclosing.append(token.kind)
        elif token.kind in BRACKETS.values():
            enclosing.pop()
        tabular = enclosing[-1] in ("cases", "matrix")
        if token.kind == "&" and not tabular:
            if not enclosing[-1] and following.kind in ("name", "tilde"):  # perhaps a new column
                kept.append(token._replace(kind="gap"))
            continue
        if enclosing[-1] and (token.kind == "gap" or (token.kind == "row" and not tabular)):
            continue
        kept.append(token)
    return kept


def _joint(
    source: Source, before: Token, pending: list[Token], tokens: list[Token], index: int
) -> list[Token]:
    """What a run of separators inside a statement amounts to."""
    written = [token for token in pending if token.kind not in ("row", "gap")]
    if written:
        return [written[0] if written[0].kind == "." else written[0]._replace(kind=",")]
    after = tokens[index]
    if before.kind in ("+", "-") and after.kind == "-":
        raise source.error(
            after.start, "ambiguous: a sign ends one line and starts the next; keep one"
        )
    if before.kind in _INFIX or after.kind in _INFIX:
        return []
    variable = tokens[index + (after.kind == "(")]
    ahead = [token.kind for token in tokens[index : index + 6]]
    if set(ahead) & set(COMPARISONS) or (variable.text in VARIABLES and "=" in ahead[1:3]):
        return [pending[0]._replace(kind=",")]
    raise source.error(
        after.start,
        "ambiguous: no operator joins this to what came before; add one",
    )


def head(tokens: list[Token], first: int = 0) -> Head | None:
    """The left-hand side that starts here, if one does."""
    window = tokens[first : first + LONGEST_HEAD]
    if window[0].kind == "name" and window[0].text in (*VARIABLES, "2*"):
        return None
    kinds = [token.kind for token in window]
    if kinds[0] not in ("name", "tilde") or "=" not in kinds:
        return None
    parts = window[: kinds.index("=")]
    depth, outer = 0, []
    for previous, token in zip([None, *parts], parts, strict=False):
        depth -= token.kind in BRACKETS.values()
        if (
            depth == 0
            and token.kind not in BRACKETS.values()
            and not (previous and previous.kind in ("_", "tilde"))
        ):
            outer.append(token)
        depth += token.kind in BRACKETS
    tight = len(parts) > 1 and parts[1].kind == "number" and parts[1].start == parts[0].start + 1
    if depth or any(token.kind not in ("_", "primes", "(", "[") for token in outer[1 + tight :]):
        return None
    call = next((parts.index(token) for token in outer if token.kind in "(["), len(parts))
    subscript = [token for token in parts[1:call] if token.kind in ("name", "number")]
    primes = "".join(token.text for token in parts[:call] if token.kind == "primes")
    indexed = len(subscript) == 1 and subscript[0].kind == "name" and len(subscript[0].text) == 1
    parameters = [
        token.text for token in (subscript if indexed else parts[call:]) if token.kind == "name"
    ]
    label = "" if indexed else "".join(token.text for token in subscript)
    plain = all(token.kind in _BARE for token in parts[1:call] if token.kind != "number") and all(
        token.kind in (*_BARE, ",") for token in parts[call:]
    )
    letters = all(token.text.isalpha() for token in subscript)
    worded = plain and kinds[0] == "name" and letters and not indexed
    key = parts[0].text + (f"_{label}" if subscript else "") + primes
    return Head(key, tuple(parameters), len(parts), plain, worded)
