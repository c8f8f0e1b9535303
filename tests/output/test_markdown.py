import html
import re
import sys

import pytest

from symopt.explain.formats import markdown
from symopt.explain.style import Style

MATHEMATICS = re.compile(r"\$\$.*?\$\$|\$[^$\n]+\$", re.DOTALL)


def as_html(source):
    """CommonMark with tables, and no knowledge of mathematics: GitHub's first pass."""
    parser = pytest.importorskip("markdown_it").MarkdownIt("commonmark")
    return parser.enable(["table", "strikethrough"]).render(source)


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_markdown_leaves_every_formula_as_it_is(lang, awkward_blocks):
    opening = len(awkward_blocks(lang, []))
    source = markdown.write(awkward_blocks(lang)[opening:], Style(lang=lang))
    formulas = MATHEMATICS.findall(source)
    assert len(formulas) > 300
    assert MATHEMATICS.findall(html.unescape(as_html(source))) == formulas
    for match in MATHEMATICS.finditer(source):
        assert source[match.start() - 1] in " \n("
        assert not source[match.end()].isalnum()


def test_titles_stay_text(awkward_blocks, title):
    page = (
        as_html(markdown.write(awkward_blocks("en", []), Style()))
        .replace("<span>", "")
        .replace("</span>", "")
    )
    escaped = html.escape(title, quote=False)
    for element in (f"<h1>{escaped}</h1>", f"<h4>{escaped}</h4>", f"<p>{escaped}</p>"):
        assert element in page
    assert page.count(f">{escaped}</td>") == 5
    assert "def f(x):\n    return '```'" in page


def test_the_textbook_answer_reads_as_one_would_type_it(textbook):
    source = textbook.render("markdown")
    assert "## Method: steepest descent" in source
    assert r"minors are $4, \thinspace 8$" in source
    assert r"= \begin{pmatrix} -1/9 \cr 4/9 \end{pmatrix}" in source
    assert r"| 0 | $(1, 1)^{T}$ | $3$ | $2\sqrt{5}$ | $5/18$ |" in source


def test_results_and_plots_display_themselves_in_a_notebook(tmp_path):
    nbformat, nbclient = pytest.importorskip("nbformat"), pytest.importorskip("nbclient")
    pytest.importorskip("ipykernel")
    cells = [
        "import symopt, sys; sys.prefix",
        "problem = symopt.Problem('2x1^2 + x2^2'); problem",
        "solution = symopt.solve(problem, [1, 1], tol='1/10'); solution",
        "solution.plot(kind='path')",
        "symopt.verify('cauchy-decrease', examples=5)",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=120)
    prefix, problem, solution, plot, report = (cell.outputs for cell in notebook.cells)
    assert prefix[-1].data["text/plain"] == repr(sys.prefix)
    assert "2x_{1}^{2} + x_{2}^{2}" in problem[0].data["text/markdown"]
    assert r"\frac{5}{18}" in solution[0].data["text/markdown"]
    assert len(plot) == 1
    assert plot[0].data["image/png"].startswith("iVBOR")
    assert "Cauchy" in report[0].data["text/markdown"]
