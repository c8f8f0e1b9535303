"""Ways of writing. 2x₁² + x₂² from (1, 1): g₀ = (4, 2), λ₀ = 5/18, x¹ = (−1/9, 4/9), f = 2/9."""

import pytest

from symopt import InputError
from symopt.coursework.checking.check import check

F = "2x1^2 + x2^2"


def marks(text, problem=F, method="steepest", **options):
    return check(problem, "1,1", method, answer=[text], **options)


LABELS = {
    "(4, 2)": [
        *("g_0", "g0", "g₀", "g_{0}", "g^(0)", "g^{(0)}", "g⁽⁰⁾", "g[0]", "g(0)", "g_0^T"),
        *("∇f(x^(0))", "∇f(x0)", r"\nabla f(x^{(0)})", r"\nabla f\left(x_0\right)", "grad f(x_0)"),
        *("gradient 0", "gradient_0", "Gradient g_0", "梯度 g0", r"\mathbf{g}_0", "▽f（x⁽⁰⁾）"),
        *("ｇ０", "𝐠_0", "- g_0", "1. g_0", "(1) g_0", "So g_0", "则 g_0", "k = 0: g", "k=0, g_k"),
        *("Iteration 0: g_0", "第1次迭代：g_0", "**g_0**", "$g_0$", "g\u200b_0", "g(x0)"),
    ],
    "5/18": [
        *("lambda_0", "λ0", "λ₀", r"\lambda_0", "alpha_0", r"\alpha_{0}", "α0", "t_0", "Lambda_0"),
        *("step_0", "step size 0", "步长 λ0", "步长0", "step λ_0", "λ^(0)"),
    ],
    "(-1/9, 4/9)": [
        *("x^(1)", "x_1", "x1", "x¹", "x⁽¹⁾", "x^1", "X^{(1)}", r"\boldsymbol{x}^{(1)}", "x(1)"),
        *("k = 0\nx_{k+1}", "迭代点 x1"),
    ],
    "2/9": ["f_1", "f1", "f(x^(1))", "f(x_1)", "f(x⁽¹⁾)", r"f\left(x^{(1)}\right)"],
    "(-4, -2)": ["d_0", "p_0", "d^(0)", "S^(0)", "direction 0", "搜索方向 d0"],
    "2sqrt(5)": ["‖g_0‖", "||g0||", "|g_0|", r"\|\nabla f(x^{(0)})\|_2", "norm(g0)"],
    "[[4,0],[0,2]]": ["H_0", "H", "∇²f(x0)", r"\nabla^2 f(x^{(1)})", "G", "Hessian", "∇^2 f(x)"],
    "diag(1/4, 1/2)": ["H^-1", "H_0^{-1}", "inv(H0)", "[∇²f(x0)]⁻¹"],
}


@pytest.mark.parametrize(
    ("label", "value"), [(label, value) for value, labels in LABELS.items() for label in labels]
)
def test_a_label_is_read_and_its_value_is_really_marked(label, value):
    assert marks(f"{label} = {value}").correct
    assert not marks(f"{label} = -({value})").correct


@pytest.mark.parametrize(
    "value",
    [
        *(
            "(-1/9, 4/9)^T",
            "(−1/9, 4/9)ᵀ",
            "(-1/9,4/9)T",
            "（－1/9，4/9）",
            "[-1/9 4/9]'",
            "[-1/9; 4/9]",
            "-1/9, 4/9",
        ),
        *(
            "1/9(-1, 4)",
            "(-1, 4)/9",
            "【-1/9、4/9】。",
            "(-1/9, 4/9).",
            "(-1/9, 4/9);",
            "(-2/18, 8/18)",
        ),
        r"\begin{pmatrix} -\frac{1}{9} \\ \frac{4}{9} \end{pmatrix}",
        "\\begin{bmatrix}\n-1/9 \\\\\n4/9\n\\end{bmatrix}",
        r"\left(\begin{array}{c} -1/9 \\ 4/9 \end{array}\right)",
        r"\left(-\tfrac19, \tfrac49\right)^{\top}",
        *("[-1/9\n 4/9]", "(-1/9,\n 4/9)", "array([-0.11111111,  0.44444444])"),
        *("(-0.111, 0.444)", "(-.11, .44)", "(-1.11e-1, 4.44E-1)", "(-0,111; 0,444)"),
        *("(-1.11, 4.44)×10^-1", "(-0.111…, 0.444...)", "(-1/9, 0.4444)", "(-1/9, 4/9)  # sure"),
        "(-0.11111111111111116, 0.4444444444444444)",
        "x^(0) + λ_0 d_0 = (1, 1) + 5/18 (-4, -2) = (-1/9, 4/9) ≈ (-0.111, 0.444)",
        "x_0 + λ_0 d_0\n  = (-1/9, 4/9)",
        "(1,1) + 5/18 d_0 = (-1/9, 4/9)",
    ],
)
def test_a_value_is_read(value):
    assert marks(f"x^(1) = {value}").correct
    assert not marks(f"x^(0) = {value}\nx_0 = (1, 1)").correct


@pytest.mark.parametrize(
    "line",
    [
        *("λ_0 ≈ 0.278", "λ_0 ＝ 0。278", "λ_0 := 5/18", "λ_0: 5/18", "λ_0 = 0,278", "λ_0 ~= .28"),
        *(r"\lambda_0 &= \frac{5}{18} \\", r"\[ \lambda_0 \approx 0.278 \]", "`lambda0 == 5/18`"),
        r"\lambda_0 = \boxed{\frac{5}{18}}",
    ],
)
def test_a_sign_of_equality_is_read(line):
    assert marks(line).correct
    assert marks(line, "x1^2 + x2^2").first_error.name == "step"


@pytest.mark.parametrize("between", [", ", "; ", "，", "；", " ", "\t", " ⇒ ", r" \quad ", ", so "])
def test_each_statement_of_a_line_is_marked(between):
    assert marks(f"g_0 = (4, 2){between}d_0 = (-4, -2){between}λ_0 = 5/18").correct
    assert marks(f"g_0 = (4, 3){between}d_0 = (-4, -2)").first_error.name == "gradient"
    assert marks(f"g_0 = (4, 2){between}d_0 = (-4, -3)").first_error.name == "direction"


@pytest.mark.parametrize(
    "line",
    [
        *(
            "hello",
            "z_0 = 3",
            "g_0 = (4, 2",
            "g_0 = (4, 2, 1)",
            "g_0 =",
            "d_0 = -g_0",
            "g = (4, 2)",
        ),
        *("beta_0 = 1/4", "x_1^(2) = 2/27", "‖g_0‖^3 = 20", "f_0 = 1,000", "f_0 = (3,0)"),
        *("g_0 = (4, 2), z = (4, 2)", "λ_0 = 1/0", "f_0 = __import__('os')", "x_99999 = (0, 0)"),
        *(
            "f_0 = 9^9^9^9",
            "-g_0 = (-4, -2)",
            "x_k = (1, 1)",
            "f_0 < 4",
            "λ_0 = 5/18 because φ′ = 0",
            "g_0 = (4, 2, 1) = (4, 2)",
            "(" * 6000,
            *("g_1^Tg_0 = 0", "φ(λ_0) = 2/9", "φ(λ) = e^λ", "φ(λ) = (1 + λ)^999", "g_0g_0^T = 20"),
        ),
    ],
    ids=lambda line: line[:30],
)
def test_a_line_that_cannot_be_read_is_reported(line):
    found = marks(f"# mine\ng_0 = (4, 2)\n{line}\nx_1 = (-1/9, 4/9)")
    assert (found.correct, found.unreadable) == (False, [3])


@pytest.mark.parametrize("test", ["> 0.1", "> ε = 0.1", r"\geq \varepsilon", ">= tol"])
def test_a_stopping_test_is_not_taken_for_the_value(test):
    found = marks(f"‖g_1‖ = 0.994 {test}, λ_1 = 5/12")
    assert (found.correct, len(found._marks)) == (True, 2)
    assert "is not marked" in " ".join(found.render().split())
    assert not marks(f"‖g_1‖ = 0.1 {test}").correct


def test_f_of_a_number_is_ambiguous_in_one_variable():
    with pytest.raises(InputError, match="which iteration"):
        check("x^4", 1, "newton", answer=["f(1) = 1"])


def test_all_unreadable_lines_are_named_in_the_readers_language(symopt_command, tmp_path):
    (tmp_path / "a.txt").write_text("oops\ng_0 = (4, 2)\nq = ?\n")
    command = ("check", F, "--x0", "1,1", "--answer", tmp_path / "a.txt")
    outcome = symopt_command(*command)
    assert outcome.status == 2
    assert "Line 1, “oops”" in outcome.out
    assert "Line 3, “q = ?”" in outcome.out
    assert "Result: correct" not in outcome.out
    assert "第 3 行" in symopt_command(*command, "--lang", "zh").out
    document = symopt_command(*command, "--format", "json").json
    assert (document["correct"], document["unreadable"]) == (False, [1, 3])
    assert [mark["verdict"] for mark in document["marks"]] == ["right"]


def test_a_mistake_is_found_beside_an_unreadable_line():
    found = marks("oops\ng_0 = (4, 3)")
    assert (found.first_error.name, found.unreadable) == ("gradient", [1])
    with pytest.raises(InputError, match="line 1: oops"):
        marks("oops")


@pytest.mark.parametrize("text", ["", "# nothing yet\n\n"])
def test_an_empty_answer_is_not_correct(text):
    with pytest.raises(InputError, match="nothing to mark"):
        marks(text)


def test_a_bare_x_is_the_final_answer_only_at_the_end():
    assert marks("λ_0 = 5/18\nx = (0, 0)\nf = 0").correct
    assert marks("x = (1, 1)\nλ_0 = 5/18").unreadable == [1]
    with pytest.raises(InputError, match="which iteration"):
        marks("Iteration 1\nx = (-1/9, 4/9)")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "gbk"])
def test_a_file_from_a_chinese_keyboard(symopt_command, tmp_path, encoding):
    text = "解：\r\n梯度 g0＝（4，2）\r\n步长 λ0≈0.278。\r\nx（1）＝（－1/9，4/9）\r\n"
    (tmp_path / "答案.txt").write_bytes(text.encode(encoding))
    outcome = symopt_command(
        "check", F, "--x0", "1,1", "--answer", tmp_path / "答案.txt", "--format", "json"
    )
    assert [mark["verdict"] for mark in outcome.json["marks"]] == ["right"] * 3
    assert (outcome.status, outcome.json["correct"], outcome.json["first_error"]) == (0, True, None)


def test_the_answer_file_is_never_overwritten(symopt_command, tmp_path):
    path = tmp_path / "a.txt"
    path.write_text("g_0 = (4, 2)")
    assert symopt_command("check", F, "--x0", "1,1", "--answer", path, "-o", path).status == 2
    assert path.read_text() == "g_0 = (4, 2)"
