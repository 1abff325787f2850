"""The command line."""

import os
import sys
import traceback
from collections.abc import Callable, Sequence
from importlib.metadata import version
from io import TextIOWrapper
from typing import Any, TextIO

from symfix.cli import claims, exact, files, numeric
from symfix.cli.options import Parser
from symfix.errors import SymfixError, quoted
from symfix.limits import limits

# For each command: what adds its options, and what runs it. The latter's docstring is its help.
COMMANDS: dict[str, tuple[Callable[..., None], Callable[..., Any]]] = {
    "derive": (exact.derive_options, exact.run_derive),
    "matrix": (exact.matrix_options, exact.run_matrix),
    "curve": (numeric.curve_options, numeric.run_curve),
    "classify": (exact.classify_options, exact.run_classify),
    "verify": (claims.verify_options, claims.run_verify),
    "check": (claims.check_options, claims.run_check),
    "report": (exact.report_options, exact.run_report),
    "simulate": (numeric.simulate_options, numeric.run_simulate),
    "convert": (files.convert_options, files.run_convert),
    "reproduce": (files.reproduce_options, files.run_reproduce),
}
INTERRUPTED, PIPE_CLOSED, OUR_FAULT = 130, 141, 70


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return the exit status."""
    if isinstance(sys.stdout, TextIOWrapper) and sys.stdout.encoding.lower() != "utf-8":
        sys.stdout.reconfigure(errors="backslashreplace")  # labels may be in any script
    try:
        status = run(sys.argv[1:] if arguments is None else arguments, sys.stdout)
        sys.stdout.flush()
    except SymfixError as error:
        print(f"symfix: error: {error}", file=sys.stderr)
        return claims.BAD_INPUT
    except MemoryError:
        print("symfix: error: out of memory; take a smaller N, or use simulate", file=sys.stderr)
        return claims.BAD_INPUT
    except KeyboardInterrupt:
        print("symfix: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exiting fails again
        return PIPE_CLOSED
    except Exception:
        # Python's own status would be 1, which here means that a claim is false.
        traceback.print_exc()
        print("symfix: this is a bug in symfix; please report it", file=sys.stderr)
        return OUR_FAULT
    return status


def run(arguments: Sequence[str], out: TextIO) -> int:
    name, *rest = arguments or ["--help"]
    if name in ("-h", "--help", "--version"):
        print(f"symfix {version('symfix')}" if name == "--version" else _overview(), file=out)
        return 0
    if name not in COMMANDS:
        raise SymfixError(f"unknown command {quoted(name)}; choose from {', '.join(COMMANDS)}")
    add_options, command = COMMANDS[name]
    parser = Parser(prog=f"symfix {name}", description=command.__doc__)
    add_options(parser)
    parser.add_argument(
        "--limit", action="append", default=[], metavar="NAME=VALUE", help="raise a limit"
    )
    options = parser.parse_intermixed_args(rest)
    with limits(**dict(map(_limit, options.limit))):
        return command(options, out) or 0


def _limit(text: str) -> tuple[str, int]:
    name, _, value = text.partition("=")
    if not value.isdecimal() or len(value) > 30:
        raise SymfixError(
            f"--limit takes a name and a whole number, as in states=50000, not {quoted(text)}"
        )
    return name, int(value)


def _overview() -> str:
    lines = [f"  {name:<10} {command.__doc__}" for name, (_, command) in COMMANDS.items()]
    return "\n".join(
        [
            "usage: symfix COMMAND [options]\n",
            "Fixation probabilities and times on hypergraphs.\n",
            *lines,
            "\nTry 'symfix derive star -N 5', or 'symfix COMMAND --help'.",
            "Exit status: 0 done, 1 a claim is false, 2 bad input or past a limit, 3 undecided.",
        ]
    )
