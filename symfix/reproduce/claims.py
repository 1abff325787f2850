"""The formulas of Liu and Masuda's paper, as claims. Nothing else in symfix reads them."""

from typing import NamedTuple


class PaperClaim(NamedTuple):
    equation: str
    #: As for `symfix verify`.
    options: str
    text: str


def _about(options: str, claims: dict[str, str]) -> list[PaperClaim]:
    return [PaperClaim(equation, options, text) for equation, text in claims.items()]


_COMPLETE = "(8r^4 + 28r^3 + 33r^2 + 28r + 8)"
_CYCLIC = "(6r^4 + 20r^3 + 23r^2 + 20r + 6)"
_STAR = "(5(72r^4 + 202r^3 + 217r^2 + 202r + 72))"
_PAIR = "(1 - 1/r)/(1 - r^(2 - N))"
_SPLIT = "(r - 1/r)/((r + 4)(1 - r^(2 - N)))"
_F = "(ri + N - i)"
_BINOMIAL = "binomial(N - 1, 2)"

PROBABILITIES = [
    *_about("complete -k 2", {"1": "x_i = (1 - 1/r^i)/(1 - 1/r^N)"}),
    *_about(
        "complete -N 4",
        {
            "20": "x_1 = r^2/(r^2 + 2r + 1)",
            "S1": "x_2 = r(3r^2 + 8r + 1)/(3(r + 1)^3)",
            "S2": "x_3 = r(r + 2)/(r + 1)^2",
        },
    ),
    *_about(
        "complete -N 5",
        {
            "21": f"x_1 = r^2(8r^2 + 12r + 1)/{_COMPLETE}",
            "S3": f"x_2 = r^2(8r^2 + 26r + 8)/{_COMPLETE}",
            "S4": f"x_3 = r(8r^3 + 28r^2 + 25r + 2)/{_COMPLETE}",
            "S5": f"x_4 = 4r(2r^3 + 7r^2 + 8r + 4)/{_COMPLETE}",
        },
    ),
    *_about(
        "cyclic -N 4",
        {
            "35": "x_1 = r^2/(r^2 + 2r + 1)",
            "S6": "x_2 = r(3r^2 + 8r + 1)/(3(r + 1)^3)",
            "S7": "x_3 = r(r + 2)/(r + 1)^2",
        },
    ),
    *_about(
        "cyclic -N 5",
        {
            "36": f"x_1 = r^2(6r^2 + 8r + 1)/{_CYCLIC}",
            "S8": f"x_2 = 6r^2(r^2 + 3r + 1)/{_CYCLIC}",
            "S9": f"x_3 = r(6r^3 + 20r^2 + 17r + 2)/{_CYCLIC}",
            "S10": f"x_4 = 2r(3r^3 + 10r^2 + 11r + 6)/{_CYCLIC}",
        },
    ),
    *_about(
        "star -N 4",
        {
            "40": "x_1 = r^2(3r + 5)/(4(3r^3 + 14r^2 + 18r + 9)) + 9r^2/(4(3r^2 + 5r + 3))",
            "S11": "x_2 = r(3r^2 + 7r + 1)/(3r^3 + 8r^2 + 8r + 3)",
            "S12": (
                "x_3 = 3r(3r + 5)/(4(3r^2 + 5r + 3)) + 9r(r^2 + 2r + 1)/(4(9r^3 + 18r^2 + 14r + 3))"
            ),
        },
    ),
    *_about(
        "star -N 5",
        {
            "41": "x_1 = r^2(72r^3 + 202r^2 + 145r + 6)"
            "/(5(72r^5 + 490r^4 + 1025r^3 + 1070r^2 + 880r + 288))"
            f" + 4r^2(72r^2 + 94r + 4)/{_STAR}",
            "S13": "x_2 = 2r^2(144r^3 + 548r^2 + 512r + 71)"
            "/(5(144r^5 + 620r^4 + 1040r^3 + 1055r^2 + 750r + 216))"
            f" + 3r^2(72r^2 + 196r + 72)/{_STAR}",
            "S14": f"x_3 = 3r(72r^3 + 202r^2 + 145r + 6)/{_STAR}"
            " + 12r(36r^4 + 125r^3 + 164r^2 + 88r + 12)"
            "/(5(216r^5 + 750r^4 + 1055r^3 + 1040r^2 + 620r + 144))",
            "S15": f"x_4 = 4r(72r^3 + 202r^2 + 213r + 108)/{_STAR}"
            " + 8r(36r^4 + 110r^3 + 133r^2 + 110r + 36)"
            "/(5(288r^5 + 880r^4 + 1070r^3 + 1025r^2 + 490r + 72))",
        },
    ),
    *_about(
        "complete --model 2",
        {
            "52": "x_2 = (1 + 1/r)^(3 - N)",
            "53": "x_i = (1 + 1/r)^(3 - N) (1 + Sum(Product(g(k), (k, 2, j)), (j, 2, i - 1))),"
            " 3 <= i <= N - 2; g(k) = p(k -> k - 1)/p(k -> k + 1)",
        },
    ),
    *_about(
        "cyclic --model 2",
        {
            "54": f"x_2 = Piecewise((2({_PAIR} + {_SPLIT})/(N - 1), N >= 5), (r/(1 + r), N = 4))",
            "S75": f"x_2 = 2({_PAIR} + {_SPLIT})/(N - 1), N >= 5",
        },
    ),
    *_about("cyclic --model 2 --start 1,4", {"S55": "x_2 = 0, N >= 6"}),
    *_about("cyclic --model 2 --start 1,2", {"S67": f"x_2 = {_PAIR}"}),
    *_about("cyclic --model 2 --start 1,2,3", {"S73": "x_3 = (1 - r^(-2))/(1 - r^(2 - N))"}),
    *_about("cyclic --model 2 --start 1,3", {"S74": f"x_2 = {_SPLIT}, N >= 5"}),
    *_about("cyclic -N 4 --model 2 --start 1,2", {"S76": "x_2 = r/(r + 1)"}),
    *_about("cyclic -N 4 --model 2 --start 1,3", {"S81": "x_2 = r/(r + 1)"}),
    *_about("cyclic -N 4 --model 2", {"S82": "x_2 = r/(r + 1)"}),
    *_about(
        "cyclic -N 5 --model 2",
        {"S16": "x_3 = (r^2 - 1)/(2(r^2 - 1/r)) + (4r + (r - 1)/(r - r^(-2)))/(2(1 + 4r))"},
    ),
    *_about("star -N 4 --model 2", {"55": "x_2 = 5r/(2(5r + 3)) + 3r/(2(3r + 5))"}),
    *_about(
        "star -N 5 --model 2",
        {
            "56": "x_2 = 6(r^3 + 3r^2)/(5(3r^3 + 13r^2 + 15r + 4)) + 3r^2/(5(r^2 + 3r + 1))",
            "S17": (
                "x_3 = 3r(r + 3)/(5(r^2 + 3r + 1)) + 2r(4r^2 + 15r + 4)/(5(4r^3 + 15r^2 + 13r + 3))"
            ),
        },
    ),
]

_LOSE_ONE = f"p(i -> i - 1) = 2i(N - i)(N - i - 1)/({_F}(N - 1)(N - 2)), 1 <= i <= N"
_GAIN_ONE = f"p(i -> i + 1) = 2ri(i - 1)(N - i)/({_F}(N - 1)(N - 2))"
_HUB_LOST = f"p((1, i - 1) -> (0, i - 1)) = (N - i)(N - i - 1)/({_F}(N - 2))"
_LEAF_GAINED = f"p((1, i - 1) -> (1, i)) = r(i - 1)(N - i)(1/{_BINOMIAL} + 1/(N - 2))/{_F}"
_HUB_GAINED = f"p((0, i) -> (1, i)) = ri(i - 1)/({_F}(N - 2))"
_LEAF_LOST = f"p((0, i) -> (0, i - 1)) = i(N - i - 1)(1/{_BINOMIAL} + 1/(N - 2))/{_F}"
_INNER = ", 2 <= i <= N - 2"

TRANSITIONS = [
    *_about(
        "complete",
        {
            "4": f"p(i -> i - 2) = i(i - 1)(N - i)/({_F}(N - 1)(N - 2)), 2 <= i <= N",
            "5": _LOSE_ONE,
            "6": f"{_GAIN_ONE}, 2 <= i <= N - 1",
            "7": f"p(i -> i + 2) = ri(N - i)(N - i - 1)/({_F}(N - 1)(N - 2)), 1 <= i <= N - 2",
        },
    ),
    *_about(
        "cyclic",
        {
            "22": "p(1 -> 0) = 2/(r + N - 1)",
            "23": "p(1 -> 3) = r/(r + N - 1)",
            "24": "p(1 -> 1) = (N - 3)/(r + N - 1)",
            "26": "p(N - 1 -> N - 3) = 1/(r(N - 1) + 1)",
            "27": "p(N - 1 -> N) = 2r/(r(N - 1) + 1)",
            "28": "p(N - 1 -> N - 1) = r(N - 3)/(r(N - 1) + 1)",
            "30": f"p(i -> i - 2) = 2/(3{_F}){_INNER}",
            "31": f"p(i -> i - 1) = 4/(3{_F}){_INNER}",
            "32": f"p(i -> i + 1) = 4r/(3{_F}){_INNER}",
            "33": f"p(i -> i + 2) = 2r/(3{_F}){_INNER}",
        },
    ),
    *_about(
        "star",
        {
            "S27": _HUB_LOST,
            "S28": f"p((1, i - 1) -> (0, i - 2)) = (N - i)(i - 1)/({_F}(N - 2))",
            "S29": _LEAF_GAINED,
            "S30": f"p((1, i - 1) -> (1, i + 1)) = r binomial(N - i, 2)/({_F}{_BINOMIAL})",
            "S33": _HUB_GAINED,
            "S34": f"p((0, i) -> (1, i + 1)) = ri(N - i - 1)/({_F}(N - 2))",
            "S35": _LEAF_LOST,
            "S36": f"p((0, i) -> (0, i - 2)) = binomial(i, 2)/({_F}{_BINOMIAL})",
        },
    ),
    *_about(
        "star --projection",
        {
            "S45": f"p((1, i - 1) -> (0, i - 1)) = (N - i)/(2{_F})",
            "S46": f"p((1, i - 1) -> (1, i - 2)) = (N - i)(i - 1)/(2{_F}(N - 2))",
            "S47": f"p((1, i - 1) -> (1, i)) = r(N - i)(1/(N - 1) + (i - 1)/(2(N - 2)))/{_F}",
            "S50": f"p((0, i) -> (1, i)) = ri/(2{_F})",
            "S51": f"p((0, i) -> (0, i + 1)) = ri(N - i - 1)/(2{_F}(N - 2))",
            "S52": f"p((0, i) -> (0, i - 1)) = i(1/(N - 1) + (N - i - 1)/(2(N - 2)))/{_F}",
        },
    ),
    *_about("complete --model 2", {"44": _LOSE_ONE, "45": f"{_GAIN_ONE}, 0 <= i <= N - 1"}),
    *_about(
        "cyclic --model 2",
        {
            "S56": f"p(i -> i - 1) = 4/(3{_F}){_INNER}",
            "S57": f"p(i -> i + 1) = 4r/(3{_F}){_INNER}",
            "S68": "p(2* -> 1) = 8/(3(2r + N - 2)), N >= 5",
            "S69": "p(2* -> 3) = 2r/(3(2r + N - 2)), N >= 5",
            "S70": "p(2* -> 2*) = (4r + 3N - 14)/(3(2r + N - 2)), N >= 5",
        },
    ),
    *_about(
        "cyclic -N 4 --model 2",
        {
            "S77": "p(2* -> 1) = 2/(3r + 3)",
            "S78": "p(2* -> 3) = 2r/(3r + 3)",
            "S79": "p(2* -> 2*) = (r + 1)/(3r + 3)",
        },
    ),
    *_about(
        "star --model 2",
        {"S83": _HUB_LOST, "S84": _LEAF_GAINED, "S87": _HUB_GAINED, "S88": _LEAF_LOST},
    ),
]

BY_EQUATION = {claim.equation: claim for claim in PROBABILITIES + TRANSITIONS}
