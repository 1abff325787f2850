"""A manuscript's own abbreviations, as \\newcommand and \\def give them."""

import re

from symfix.errors import SymfixError

_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})*)\}"
DEFINITION = (
    r"\\(?:(?:(?:re)?new|provide)command\*?\s*\{?|def\s*)(?P<macro>\\[a-zA-Z]+)\}?\s*"
    rf"(?:\[(?P<count>\d)\]|(?P<hashes>(?:\#\d)*))\s*(?P<body>{_GROUP})"
)
_ARGUMENT = re.compile(rf"\s*(?:{_GROUP}|(\\[a-zA-Z]+|[^\s{{}}]))")
_NAME = re.compile(r"%[^\n]*|\\\\|\\[a-zA-Z]+")
MOST_EXPANSIONS = 1000
MOST_GROWTH = 1_000_000


class Macros:
    def __init__(self, known: dict[str, tuple[int, str]] | None = None) -> None:
        self._known = known or {}

    def with_definition(self, match: re.Match[str]) -> "Macros":
        """These macros, and the one that matched `DEFINITION`."""
        if match.group().startswith(r"\provide") and match["macro"] in self._known:
            return self
        count = int(match["count"] or len(match["hashes"]) // 2)
        body = " ".join(re.sub(r"%.*", "", match["body"][1:-1]).split())
        return Macros(self._known | {match["macro"]: (count, body)})

    def expand(self, text: str) -> str:
        """Plain substitution, as in TeX."""
        position, expansions, longest = 0, 0, len(text) + MOST_GROWTH
        while self._known and (name := _NAME.search(text, position)):
            position = name.end()
            if name.group() not in self._known:
                continue
            count, body = self._known[name.group()]
            for number in range(1, count + 1):
                if not (argument := _ARGUMENT.match(text, position)):
                    raise SymfixError(f"the macro {name.group()} lacks an argument; add it")
                body, position = (
                    body.replace(f"#{number}", argument[1] or argument[2] or ""),
                    argument.end(),
                )
            text, position = f"{text[: name.start()]} {body} {text[position:]}", name.start()
            expansions += 1
            if expansions > MOST_EXPANSIONS or len(text) > longest:
                raise SymfixError(f"the macro {name.group()} expands without end; write it out")
        return text
