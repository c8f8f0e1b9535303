import ast
import re
import string
import tomllib
from pathlib import Path

import pytest

import symopt
from symopt.explain.phrases import error_templates, phrases

SOURCE = Path(symopt.__file__).parent
CHINESE = re.compile("[\u4e00-\u9fff]")
VALUE = re.compile(r"@=?[a-z_0-9]*[a-z0-9]")


def templates_in_the_source():
    """The first argument of every InputError(…), and every literal given to translate(…)."""
    for path in SOURCE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if not (isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.args):
                continue
            literal = isinstance(node.args[0], ast.Constant)
            if node.func.id == "InputError":
                assert literal, f"{path}:{node.lineno} has a template that is not a literal"
            if literal and node.func.id in ("InputError", "translate", "translated"):
                yield node.args[0].value


def fields(template):
    return {name for _, name, _, _ in string.Formatter().parse(template) if name}


def test_every_phrase_has_both_languages():
    assert len(phrases()) > 200
    assert [key for key, texts in phrases().items() if texts.keys() != {"en", "zh"}] == []


def test_both_languages_take_the_same_values_and_close_their_mathematics():
    wrong = [
        key
        for key, texts in phrases().items()
        if set(VALUE.findall(texts["en"])) != set(VALUE.findall(texts["zh"]))
        or any(text.count("$") % 2 for text in texts.values())
    ]
    assert wrong == []


def test_no_phrase_is_left_in_english():
    def has_words(text):
        return re.search(r"\b[a-z]{2,}", re.sub(r"\$[^$]*\$|@\w+|--[\w-]+", "", text))

    left = [k for k, t in phrases().items() if has_words(t["zh"]) and not CHINESE.search(t["zh"])]
    assert left == []


def test_every_error_has_a_translation_with_the_same_values():
    templates = set(templates_in_the_source())
    assert len(templates) > 70
    assert sorted(templates - error_templates().keys()) == []
    assert [t for t in templates if fields(t) != fields(error_templates()[t])] == []


def test_no_error_has_two_different_translations():
    paths = (SOURCE / "explain" / "wording" / "errors").glob("*.toml")
    tables = [tomllib.loads(path.read_text(encoding="utf-8")) for path in paths]
    assert [t for table in tables for t in table if table[t] != error_templates()[t]] == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["x^2+", "--x0", "1", "--lang", "zh"], "公式不完整"),
        (["x^2", "--lang=zh"], "需要初始点"),
        (["x^2", "--x00", "1", "--lang", "zh"], "没有选项 --x00；是不是想写 --x0？"),
        (["x^2", "+", "1", "--lang", "zh"], "多出了 + 1"),
        (["x^2", "--lang", "zh", "--x0"], "--x0 需要一个值"),
        (["x^2", "--lang", "zh", "--all-steps=1"], "--all-steps 不接受值"),
        (["x^2", "--x0", "1", "--lang", "cn"], "--lang: 'cn' is unknown"),
        (["x^2", "--x00", "1"], "there is no option --x00; did you mean --x0?"),
    ],
)
def test_errors_come_in_the_chosen_language(arguments, message, symopt_command):
    outcome = symopt_command("solve", *arguments)
    assert outcome.status == 2
    assert message in outcome.err


@pytest.mark.parametrize("format", ["text", "markdown", "latex", "html"])
def test_the_standard_terms_appear_in_every_format(format, textbook):
    answer = textbook.render(format, lang="zh")
    assert "最速下降法" in answer
    assert "一维搜索" in answer
    assert "Iteration" not in answer


@pytest.mark.parametrize(
    ("method", "term"),
    [("damped-newton", "阻尼牛顿法"), ("trust-cauchy", "信赖域"), ("trust-cauchy", "柯西点")],
)
def test_methods_have_their_standard_names(method, term):
    assert term in symopt.solve("x^2 + 2y^2", "1,1", method, steps=1).render(lang="zh")
