"""`symfix check`."""

from pathlib import Path

import pytest

RIGHT = "% symfix: complete -N 4\n\\begin{equation}\nx_1 = \\frac{r^2}{(r+1)^2}\n\\end{equation}\n"
WRONG = RIGHT.replace("r+1", "r+2")
UNDECIDED = "% symfix: complete -k 2 --max-N 6\n\\[ x_1 = 1/\\sum_{j=0}^{N-1} r^{-j} \\]\n"


@pytest.mark.parametrize(
    ("text", "status", "report"),
    [
        (RIGHT, 0, "paper.tex:3: TRUE"),
        (RIGHT + WRONG + UNDECIDED, 1, "paper.tex:7: FALSE"),
        (RIGHT + UNDECIDED, 3, "paper.tex:6: UNDECIDED"),
        (RIGHT + RIGHT.replace("r^2", "r^23"), 2, "paper.tex:7: ERROR: column"),
        (RIGHT + "% symfix: star -N 5\n", 2, "paper.tex:5: ERROR: no equation follows"),
        (RIGHT.replace("complete", "wheel"), 2, "neither a family"),
        (RIGHT.replace("-N 4", "--help"), 2, "unrecognized"),
        (RIGHT + "\\input{lost}\n", 2, "lost is missing"),
        (RIGHT + "\\input{paper}\n", 2, "reads itself"),
        (
            RIGHT + "\\begin{equation}\n% symfix: star\nx = 1\\end{equation}",
            2,
            "inside an equation",
        ),
        (
            RIGHT + "% \\input{lost}\n\\begin{verbatim}\n" + WRONG + "\\end{verbatim}\n50\\% \\$",
            0,
            "1 claim:",
        ),
        (WRONG.replace("\\begin", "With $x_0 = 0$ we get\n\\begin"), 1, "paper.tex:4: FALSE"),
        (RIGHT.replace("\\begin", "\\be x = 7 \\ee\n\\begin"), 2, "outside any known environment"),
        (WRONG.replace("\\begin", "\\iffalse \\[ x_0 = 0 \\] \\fi \\begin"), 1, "FALSE"),
        (
            RIGHT.replace("\\begin", "\\begin{subequations}\\begin")
            + "\\[x=1\\]\\end{subequations}\\[x=1\\]",
            1,
            "2 claims",
        ),
        (RIGHT + "\\import{parts/}{lost}", 2, "parts/lost is missing"),
        ("$Q = (r+1)^2$ $Q = \\odd$\n" + RIGHT.replace("(r+1)^2", "Q"), 2, "Q is not known"),
        (RIGHT + "\\end{document}\n" + WRONG, 0, "1 claim:"),
        ("% symfix: complete -N 4\nWe find $x_1 = r^2/(r+1)^2$.", 0, "TRUE"),
        (
            "% symfix: complete -N 4\nFor $N = 4$ we find\n\\[ x_1 = r^2/(r+1)^2. \\]",
            0,
            "paper.tex:3: TRUE",
        ),
        ("\\newcommand{\\fit}{r}\n" + RIGHT.replace("r^2", "\\fit^2"), 0, "TRUE"),
    ],
    ids=lambda value: str(value)[-18:],
)
def test_status_and_report(cli, text, status, report):
    Path("paper.tex").write_text(text)
    outcome = cli("check paper.tex")
    assert outcome.status == status
    assert report in outcome.out


def test_no_marked_equation_is_no_pass(cli):
    Path("paper.tex").write_text(RIGHT.partition("\n")[2])
    outcome = cli("check paper.tex")
    assert outcome.status == 2
    assert "no marked equation" in outcome.err


def test_inputs_are_followed_from_the_main_folder(cli):
    Path("book/parts").mkdir(parents=True)
    Path("book/main.tex").write_text(RIGHT + "\\input{parts/one}\n")
    Path("book/parts/one.tex").write_text("\\include{parts/two.tex}")
    Path("book/parts/two.tex").write_text("\n" + WRONG)
    outcome = cli("check book/main.tex")
    assert outcome.status == 1
    assert "book/parts/two.tex:4: FALSE" in outcome.out


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "latin-1"])
def test_encodings(cli, encoding):
    Path("paper.tex").write_bytes(("Caf\xe9\n" + RIGHT).replace("\n", "\r\n").encode(encoding))
    assert cli("check paper.tex").out.startswith("paper.tex:4: TRUE")


# For each marker, the lines of the paper's source on which its displays begin.
MARKS = {
    "complete -k 2": [145],
    "complete": [185],
    "complete -N 4": [244, 674],
    "complete -N 5": [249, 681],
    "cyclic": [289, 295, 300, 308, 323, 335, 749, 762, 770, 779, 785, 793, 800, 805],
    "cyclic -N 4": [342, 689],
    "cyclic -N 5": [346, 696],
    "star": [384, 837, 841, 845, 849, 853, 871, 875, 879, 883, 888],
    "star -N 4": [392, 704],
    "star -N 5": [397, 711],
    "star --projection": [983, 987, 991, 995, 1010, 1014, 1018, 1022],
    "complete --model 2": [430, 468],
    "complete --model 2 --max-N 9": [474],
    "cyclic --model 2": [496, 1070, 1089, 1098, 1158, 1169, 1176],
    "cyclic --model 2 --min-N 5": [1205],
    "cyclic --model 2 --start 1,4 --min-N 6": [1058],
    "cyclic --model 2 --start 1,2": [1146],
    "cyclic --model 2 --start 1,2,3": [1189],
    "cyclic --model 2 --start 1,3 --min-N 5": [1194],
    "cyclic --model 2 -N 4": [1226, 1231, 1237, 1249],
    "cyclic --model 2 -N 4 --start 1,2": [1220],
    "cyclic --model 2 -N 4 --start 1,3": [1243],
    "cyclic --model 2 -N 5": [722],
    "star --model 2": [1260, 1264, 1268, 1281, 1285, 1290],
    "star --model 2 -N 4": [513],
    "star --model 2 -N 5": [517, 728],
}


def test_the_paper_as_typed(cli, data):
    lines = (data.parent / "paper" / "liu-masuda-2023.tex").read_text().split("\n")
    for options, numbers in MARKS.items():
        for number in numbers:
            assert "\\begin" in lines[number - 1], number
            lines[number - 2] += f" % symfix: {options}"
    Path("paper.tex").write_text("\n".join(lines))
    outcome = cli("check paper.tex")
    others = [
        line.split(": ")[:2]
        for line in outcome.out.split("\n")
        if line.startswith("paper") and ": TRUE" not in line
    ]
    assert others == [
        ["paper.tex:385", "UNDECIDED"],  # Eq. 39 and Eq. 53 are exact at each N tested
        ["paper.tex:475", "UNDECIDED"],
        ["paper.tex:697", "FALSE"],  # S8 and S9
        ["paper.tex:698", "FALSE"],
    ], outcome.out
    assert outcome.out.count("holds for consecutive mutants") == 2
