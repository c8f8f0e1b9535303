from pathlib import Path

import pytest
from sympy import Matrix, S, Symbol, minimal_polynomial, sympify

TEXTBOOK = Path(__file__).parents[2] / "examples" / "textbook.toml"
BOWL = '[[problem]]\nname = "bowl"\nobjective = "2x1^2 + x2^2"\nx0 = "1, 1"\nsteps = 1\n'


@pytest.fixture
def sheet(symopt_command, tmp_path):
    def run(text, *options, encoding="utf-8"):
        (tmp_path / "sheet.toml").write_bytes(text.encode(encoding))
        return symopt_command("sheet", tmp_path / "sheet.toml", *options)

    return run


def solutions(outcome):
    return [problem["solution"] for problem in outcome.json["problems"]]


def test_the_example_sheet_gives_the_textbook_answers(symopt_command):
    outcome = symopt_command("sheet", TEXTBOOK, "--format", "json")
    assert (outcome.status, outcome.err) == (0, "")
    found = solutions(outcome)

    def steps(solution):
        return [iterate["step"] for iterate in solution["iterates"][:-1]]

    def near(values, *expected, within=1e-6):
        return [float(sympify(v)) for v in values] == pytest.approx(expected, abs=within)

    assert len(found) == 21
    assert (steps(found[0]), found[0]["x"]) == (["5/18", "5/12", "5/18"], ["-2/243", "8/243"])
    assert (steps(found[1]), found[1]["x"]) == (["1/2"], ["1", "1"])
    assert found[2]["x"] == ["2/729", "1/729"]
    assert sympify(steps(found[3])[0]) == 2 / (Symbol("gamma") + 1)
    assert [s["iterates"][0]["direction"] for s in found[4:6]] == [["2", "1"], ["1", "0"]]
    assert [(s["x"], s["f"]) for s in found[4:6]] == [(["2", "1"], "-1")] * 2
    assert found[6]["x"] == ["19/27", "0"]
    assert (found[7]["status"], found[7]["iterates"][0]["direction"]) == ("stalled", ["-2", "0"])
    assert near(found[8]["x"], 0.695884386117764, -1.34794219305888, within=1e-12)
    assert all(near(s["x"], -0.34657359, 0) for s in found[9:11])
    cubic = minimal_polynomial(sympify(steps(found[11])[0]), polys=True)
    assert cubic.all_coeffs() == [937024, -127776, 6866, -157]
    assert (steps(found[12]), found[12]["x"]) == (["73/331", "331/803"], ["1/11", "7/11"])
    assert found[13]["iterates"][1]["H"] == [["21/25", "19/50"], ["19/50", "41/100"]]
    assert found[14]["d"] == ["-sqrt(5)", "-2*sqrt(5)"]
    assert [(s["multiplier"], s["model"]) for s in found[15:17]] == [
        ("2", "-7/6"),
        ("20", "-201/20"),
    ]
    assert {point["point"]: point["x"] for point in found[17]["points"]} == {
        "minimum": ["-1/2", "-sqrt(3)/2"],
        "maximum": ["1/2", "sqrt(3)/2"],
    }
    assert Matrix(sympify(found[18]["x"])) == Matrix([S("mu/(mu - 2)"), 0])
    assert sorted(p["point"] for p in found[19]["points"]) == ["maximum"] * 3 + ["saddle"] * 2
    assert [near(point["x"], -1.167304, 0) for point in found[20]["points"]] == [True]


def test_every_shape_of_version_1_still_opens(sheet):
    """Never change this text: files like it are in users' hands."""
    text = r"""
        format = 1
        title = "Week 3"
        lang = "zh"
        first-index = 1
        step-letter = "alpha"
        decimals = 4
        all-steps = true
        plot = false
        [[problem]]
        name = 1
        command = "solve"
        objective = '\frac{1}{2} x^T Q x'
        let = { Q = [[4, 0], [0, 2]] }
        x0 = [1, 1.0]
        line_search = "fixed"
        step = 0.1
        steps = 1
        expect = "step-limit"
        first-index = 0
        [[problem]]
        objective = "a x^2 + y^2"
        let = ["a = 2"]
        vars = ["y", "x"]
        x0 = "0, 1"
        unit-direction = true
        [[problem]]
        command = "analyze"
        objective = "x^2 + y^2"
        subject-to = ["x >= 1", "y >= 2"]
        [[problem]]
        command = "derive"
        objective = "x^3"
        at = 2
    """
    outcome = sheet(text, "--format", "json")
    first, second, third, fourth = solutions(outcome)
    assert (outcome.status, outcome.json["title"]) == (0, "Week 3")
    assert first["x"] == ["3/5", "4/5"]
    assert (second["variables"], second["x"]) == (["y", "x"], ["0", "0"])
    assert third["points"][0]["multipliers"] == ["2", "4"]
    assert fourth["gradient"] == ["12"]
    assert "第 2 题" in sheet(text).out
    assert "Problem 2" in sheet(text, "--lang", "en").out


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ('objective = "x^^2"\nx0 = 1', "unexpected"),
        ('objective = "x^2"\nx0 = 1\nmehtod = "cg"', "did you mean method?"),
        ('objective = "x^2"\nx0 = 1\nlinesearch = "exact"', "did you mean line-search?"),
        ('formula = "x^2"\nx0 = 1', "did you mean objective?"),
        ('objective = "x^2"\nx0 = 1\nc2 = 0.5', "--c2 is not an option"),
        ('objective = "x^2"\nat = 1', 'needs command = "derive"'),
        ('objective = "\\frac{x^2}{2}"\nx0 = 1', "single quotes"),
        ('objective = "x^2"\nx0 = 2020-01-02', "x0: text in quotes"),
        ('objective = "x^2"\nx0 = 1\nall-steps = "yes"', "true or false"),
        ('objective = "x^2"\nx0 = 1\noutput = "stolen.txt"', "unknown key"),
        ('command = "slove"', "did you mean solve?"),
        ("x0 = 1", "formula is needed"),
    ],
)
def test_a_bad_problem_is_named_and_the_others_are_worked(sheet, lines, words):
    outcome = sheet(f'format = 1\n[[problem]]\nname = "odd one"\n{lines}\n{BOWL}')
    assert outcome.status == 2
    assert "problem 1 (odd one)" in outcome.err and words in outcome.err
    assert words in outcome.prose and "x⁽¹⁾ = (−1/9, 4/9)ᵀ" in outcome.out


def test_a_method_that_fails_exits_1_unless_that_was_expected(sheet):
    text = 'format = 1\n[[problem]]\nobjective = "x"\nx0 = 0\n'
    assert (sheet(text).status, sheet(text + 'expect = "unbounded"').status) == (1, 0)
    assert sheet(f'format = 1\n{BOWL}expect = "converged"').status == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"format = 2\nnovelty = 1\n{BOWL}", "format 2, but this symopt reads only 1"),
        (BOWL, "format = 1"),
        (f"version = 1\n{BOWL}", "did you mean format?"),
        (f'format = 1\ntitel = "A"\n{BOWL}', "did you mean title?"),
        ("format = 1\n" + BOWL.replace("problem", "problems"), "did you mean problem?"),
        (f'format = 1\nlang = "fr"\n{BOWL}', "en, zh"),
        ("format = 1", "no problem"),
        ("format = 1\n[[problem]]\nx0 = 1,1", "line 3"),
        ('format = 1\n[[problem]]\nobjective = "\\sqrt x"', "single quotes"),
    ],
)
def test_a_bad_file_is_refused_whole(sheet, text, words):
    outcome = sheet(text)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_a_sheet_from_a_chinese_keyboard(sheet, encoding):
    text = "format＝1\r\ntitle = “作业”\r\n[[problem]]\r\nobjective = “x^2”\r\nx0 = 【1】\r\n"
    outcome = sheet(text, "--format", "json", encoding=encoding)
    assert (outcome.json["title"], solutions(outcome)[0]["x"]) == ("作业", ["0"])


def test_titles_and_names_stay_text(sheet):
    text = "format = 1\ntitle = '<b>\\input{a}'\n" + BOWL.replace("bowl", "<script>$x$")
    assert not any(tag in sheet(text, "--format", "html").out for tag in ("<b>", "<script>"))
    assert r"\input{a}" not in sheet(text, "--format", "latex").out


def test_pictures_come_on_request(sheet):
    assert "<svg" not in sheet(f"format = 1\n{BOWL}", "--format", "html").out
    assert "<svg" in sheet(f"format = 1\n{BOWL}plot = true", "--format", "html").out


def test_the_sheet_is_never_overwritten(sheet, tmp_path):
    assert sheet(f"format = 1\n{BOWL}", "-o", tmp_path / "sheet.toml").status == 2
    assert BOWL in (tmp_path / "sheet.toml").read_text()
