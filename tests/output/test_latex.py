import re
import shutil
import subprocess

import pytest

import symopt
from symopt.explain import document_of, maths
from symopt.explain.document import Paragraph, Table
from symopt.explain.formats import latex
from symopt.explain.phrases import phrases
from symopt.explain.story import Story
from symopt.explain.style import Style

A4_RIGHT_MARGIN = (210 - 25) / 25.4 * 72
# The blank half of a Chinese stop hangs into the margin by design.
WORD_ENDS = r'xMax="([\d.]+)"[^>]*>[^<]*(?<![。，：；])<'


def compiled(source, folder, engine="xelatex"):
    """The text of the PDF, and how far right it reaches. One pass must be enough."""
    for tool in (engine, "pdftotext"):
        if not shutil.which(tool):
            pytest.skip(f"{tool} is not installed")
    (folder / "answer.tex").write_text(source, encoding="utf-8")
    command = [engine, "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "answer"]
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=300)
    log = (folder / "answer.log").read_text(encoding="utf-8", errors="replace")
    assert done.returncode == 0, log[-2000:]
    assert re.findall(r"^(?:Overfull|Missing character|.*Rerun LaTeX).*", log, re.MULTILINE) == []

    def read(*options):
        command = ["pdftotext", *options, "answer.pdf", "-"]
        return subprocess.check_output(command, cwd=folder, encoding="utf-8", errors="replace")

    return " ".join(read("-raw").split()), max(map(float, re.findall(WORD_ENDS, read("-bbox"))))


@pytest.mark.parametrize(("lang", "heading"), [("en", "Table of iterates"), ("zh", "迭代表")])
def test_awkward_answers_compile_within_the_margins(lang, heading, awkward_blocks, title, tmp_path):
    text, reach = compiled(latex.write(awkward_blocks(lang), Style(lang=lang)), tmp_path)
    assert reach <= A4_RIGHT_MARGIN + 1
    assert heading in text
    assert title in text


def test_a_long_table_runs_over_pages_with_its_header(tmp_path):
    solution = symopt.solve("x^2 + 30y^2", "30,1", "steepest", steps=70, arithmetic="float")
    style = Style(all_steps=True)
    table = next(block for block in document_of(solution, style) if isinstance(block, Table))
    text, reach = compiled(latex.write([table], style), tmp_path, "pdflatex")
    assert reach <= A4_RIGHT_MARGIN + 1
    assert text.count("f(x") == 2


def test_english_needs_only_pdflatex(awkward_blocks, textbook, title, tmp_path):
    source = latex.write(awkward_blocks("en", [textbook]), Style())
    text, _ = compiled(source, tmp_path, "pdflatex")
    assert "Method: steepest descent" in text
    assert title in text


def test_a_fragment_fits_a_standard_class_with_the_packages_that_it_names(awkward_blocks, tmp_path):
    fragment = latex.write(awkward_blocks("en"), Style(fragment=True))
    packages = fragment.splitlines()[0].removeprefix("% Needs ")
    opening = rf"\documentclass[12pt]{{article}}{packages}\begin{{document}}"
    text, _ = compiled(f"{opening}\n{fragment}\\end{{document}}", tmp_path)
    assert "Method: steepest descent" in text


def test_every_phrase_can_be_typeset(tmp_path):
    blocks = []
    for lang in ("en", "zh"):
        story = Story(Style(lang=lang))
        for key, texts in phrases().items():
            names = re.findall(r"@=?([a-z_0-9]*[a-z0-9])", texts[lang])
            blocks.append(Paragraph(story.line(key, **dict.fromkeys(names, maths.number(1)))))
    source = latex.write(blocks, Style(lang="zh"))
    assert re.findall(r".{0,20}U\+\w+", source) == []
    assert "最速下降法" in compiled(source, tmp_path)[0]


def test_a_character_that_tex_fonts_lack_is_named_rather_than_lost():
    assert "{[}U+1F600{]}" in latex.write([Paragraph(("😀",))], Style())
