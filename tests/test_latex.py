"""LaTeX compiles with pdflatex and stays on the page."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

import symfix as sf
from symfix import N

pytestmark = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def assert_compiles(name):
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", name],
        capture_output=True,
        check=False,
    )
    log = done.stdout.decode("latin-1")
    assert done.returncode == 0, log[-1500:]
    assert not re.findall(r"Overfull.*", log)


@pytest.mark.parametrize(
    "options",
    [
        "star -N 5 --time",
        "star -N 20",
        "cyclic -N 6 --mutants 2",
        "cyclic -N 30 --model 2",
        "complete -N 12 --model dB --time",
        "complete",
        "complete --model 2 --mutants i",
        "cyclic",
        "cyclic --model 2",
        "star",
        "star --model 2",
        "star --projection",
        "star -k 2",
    ],
)
def test_reports_compile_and_pass_check(cli, options):
    assert cli(f"report {options} -o report.tex").status == 0
    assert_compiles("report.tex")
    assert cli("check report.tex").status == 0


def test_a_fragment_about_a_hypergraph_with_hostile_labels(cli):
    labels = [r"\input{x}", "50%", "a_b$c", "Zoë & 李", "#1^~", "{"]
    edges = [[labels[k] for k in edge] for edge in ((0, 1, 2), (2, 3, 4), (3, 4, 5), (5, 0, 1))]
    Path("parts").mkdir()
    sf.report(edges, "parts/my report.tex", fragment=True, model=2, start=labels[:2], time=True)
    Path("main.tex").write_text(
        "\\documentclass[12pt]{article}\\usepackage{amsmath,graphicx}\n"
        "\\begin{document}\\input{parts/my report}\\end{document}"
    )
    assert_compiles("main.tex")
    assert cli("check main.tex").status == 0


@pytest.mark.parametrize("size", ["10pt", "12pt"])
def test_formulas_need_only_amsmath(cli, size):
    results = [
        *(
            sf.fixation(family(n), model=m)
            for family in (sf.complete, sf.cyclic, sf.star)
            for m in (1, 2, "dB")
            for n in (4, 7, 12, 30)
        ),
        sf.fixation(sf.star(70)),
        sf.fixation(sf.cyclic(N), model="dB"),
        sf.fixation(sf.star(N, 4)),
        sf.fixation(sf.complete(N), mutants=sf.i),
        *(
            sf.chain(s, model=m)
            for s in (sf.complete(4), sf.cyclic(5), sf.star(4), sf.star(N))
            for m in (1, "dB")
        ),
    ]
    body = "\nNext,\n".join(result.latex() for result in results)
    Path("all.tex").write_text(
        f"\\documentclass[{size}]{{article}}\\usepackage{{amsmath}}\\begin{{document}}\nFirst,\n{body}\n\\end{{document}}"
    )
    assert_compiles("all.tex")
