import re
import shutil
import subprocess

import pytest

import symopt
from symopt.explain import document_of
from symopt.explain.formats import html
from symopt.explain.style import Style

QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]
# What reaches past the text column, or could be read only by scrolling sideways.
OVERFLOWING = """() => {
  const article = document.querySelector("article");
  const edge = article.getBoundingClientRect().right + 0.5;
  return [...article.querySelectorAll("math, table, svg, p, pre, h1, h4, .equation, .table")]
    .filter(e => e.getBoundingClientRect().right > edge
                 || (e.matches("div, p, pre") && e.scrollWidth > e.clientWidth + 1))
    .map(e => e.textContent.slice(0, 80));
}"""


@pytest.fixture(scope="module")
def browser():
    api, path = pytest.importorskip("playwright.sync_api"), shutil.which("chromium")
    if path is None:
        pytest.skip("chromium is not installed")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a page from a file, and makes sure that it asks for nothing else."""
    page, requests, file = browser.new_page(), [], tmp_path / "answer.html"
    page.on("request", lambda request: requests.append(request.url))

    def open_page(source):
        file.write_text(source, encoding="utf-8")
        page.goto(file.as_uri())
        return page

    yield open_page
    page.close()
    assert requests == [file.as_uri()]


def test_nothing_runs_off_a_phone_a_desktop_or_paper(opened, awkward_blocks, textbook):
    page = opened(html.write(awkward_blocks("en") + awkward_blocks("zh", [textbook]), Style()))
    for width in (1280, 360, 320):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate(OVERFLOWING) == [], width
        assert page.evaluate("document.documentElement.scrollWidth") == width
    page.emulate_media(media="print")
    page.set_viewport_size({"width": round((210 - 2 * 18) / 25.4 * 96), "height": 800})
    assert page.evaluate(OVERFLOWING) == []


def test_the_left_side_stands_on_the_first_line_of_a_long_sum(opened):
    problem = symopt.Problem(" + ".join(f"x^{n}" for n in range(2, 40)))
    page = opened(html.write(document_of(problem, Style()), Style()))
    left, first, *_, last = (each.bounding_box() for each in page.locator("math:visible").all())
    assert abs(left["y"] - first["y"]) < first["height"] / 2 < last["y"] - first["y"]


def test_titles_stay_text(opened, awkward_blocks, title):
    page = opened(html.write(awkward_blocks("en", []), Style()))
    assert page.title() == page.inner_text("h1") == page.inner_text("h4") == title
    assert page.locator("b").count() == 0
    assert page.inner_text("pre") == "def f(x):\n    return '```' + \"\\end{verbatim}</pre>\""


def test_the_answer_has_stacked_fractions_and_pictures_and_prints(opened, textbook, tmp_path):
    source = textbook.render("html")
    assert not re.search("<script|<link|<img|https?:", source)
    ids = re.findall(r' id="([^"]*)"', source)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'(?:href="|url\()#([^")]*)', source)) <= set(ids)
    page = opened(source)
    above, below = (
        page.locator(f"mfrac:visible > :nth-child({n})").first.bounding_box() for n in (1, 2)
    )
    assert above["y"] + above["height"] <= below["y"]
    labels = [figure.get_attribute("aria-label") for figure in page.locator("figure").all()]
    assert labels == ["Path over the contours of f", "Convergence", "Line search of iteration 0"]
    if shutil.which("pdftotext"):
        page.pdf(path=tmp_path / "answer.pdf", format="A4")
        printed = subprocess.check_output(["pdftotext", tmp_path / "answer.pdf", "-"], text=True)
        assert printed.count("Table of iterates") == 1


def test_a_fragment_styles_nothing_outside_itself(textbook):
    fragment = textbook.problem.render("html", fragment=True)
    assert "<html" not in fragment
    selectors = re.findall(r"([^{}]+)\{", fragment.split("</style>")[0].removeprefix("<style>"))
    assert len(selectors) > 10
    assert all(selector.strip().startswith((".symopt", "@media")) for selector in selectors)
