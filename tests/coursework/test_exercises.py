"""Each solution is checked against the mathematics itself, with SymPy alone."""

import json
import re
from functools import cache

import pytest
import sympy
from sympy import Matrix, sympify

from symopt.coursework.exercises.build import exercise

X = sympy.symbols("x1 x2")
DESCENTS = ["steepest", "newton", "cg", "dfp", "bfgs"]
METHODS = [*DESCENTS, "cauchy", "dogleg", "kkt", "penalty"]


@cache
def built(method):
    return exercise(method, 6, seed=3)


def drawn(method):
    return json.loads(built(method).render("json"))["exercises"]


def vector(texts):
    return Matrix(sympify(texts))


def derivatives(objective, x):
    f, at = sympify(objective), dict(zip(X, x, strict=True))
    return Matrix([f]).jacobian(X).T.subs(at), sympy.hessian(f, X).subs(at)


def constraint(text):
    """c, with c = 0 or c ≥ 0."""
    left, relation, right = re.split(r" ([<>]?=) ", text)
    return sympify(f"({left}) - ({right})") * (-1 if relation == "<=" else 1), relation == "="


@pytest.mark.parametrize("method", METHODS)
def test_exercises_are_distinct_and_pleasant(method):
    exercises = drawn(method)
    questions = [json.dumps({**each, "solution": None}) for each in exercises]
    assert len(set(questions)) == 6
    assert all(int(n) <= 9 for question in questions for n in re.findall(r"\d+", question))
    for solution in (each["solution"] for each in exercises):
        numbers = json.dumps([solution.get(key) for key in ("iterates", "points", "d", "model")])
        assert not re.search(r"sqrt|Root|\.", numbers)
        assert 0 < max(map(int, re.findall(r"\d+", numbers))) <= 100


@pytest.mark.parametrize("method", DESCENTS)
def test_a_descent_takes_two_true_steps(method):
    for each in drawn(method):
        points = [vector(iterate["x"]) for iterate in each["solution"]["iterates"]]
        assert (each["steps"], len(points), points[0]) == (2, 3, vector(each["x0"]))
        for k in range(2):
            g, H = derivatives(each["objective"], points[k])
            assert any(g)
            if method == "newton":
                assert points[k + 1] == points[k] - H.inv() * g
            elif method == "steepest" or k == 0:
                assert points[k + 1] == points[k] - g.dot(g) / g.dot(H * g) * g
            else:
                assert not any(derivatives(each["objective"], points[2])[0])


def test_cauchy_points_cover_each_case():
    cases = set()
    for each in drawn("cauchy"):
        g, B, radius = vector(each["gradient"]), vector(each["hessian"]), sympify(each["radius"])
        curvature = g.dot(B * g)
        share = min(1, g.norm() ** 3 / (radius * curvature)) if curvature > 0 else 1
        assert vector(each["solution"]["d"]) == -share * radius / g.norm() * g
        cases.add((bool(curvature > 0), share == 1))
    assert len(cases) == 3


def test_dogleg_steps_cover_each_case():
    cases = set()
    for each in drawn("dogleg"):
        g, B, radius = vector(each["gradient"]), vector(each["hessian"]), sympify(each["radius"])
        d, full, corner = vector(each["solution"]["d"]), -B.inv() * g, -g.dot(g) / g.dot(B * g) * g
        case = "full" if full.norm() < radius else "first" if corner.norm() > radius else "bend"
        start, end = {"full": (full, 2 * full), "first": (0 * g, corner)}.get(case, (corner, full))
        assert Matrix.hstack(d - start, end - start).det() == 0
        assert 0 <= (d - start).dot(end - start) < (end - start).dot(end - start)
        assert d.norm() == min(radius, full.norm())
        cases.add(case)
    assert len(cases) == 3


def test_kkt_points_meet_the_conditions():
    for each in drawn("kkt"):
        (point,) = each["solution"]["points"]
        x, lagrangian = vector(point["x"]), sympify(each["objective"])
        for text, weight in zip(each["subject_to"], sympify(point["multipliers"]), strict=True):
            c, is_equality = constraint(text)
            value = c.subs(dict(zip(X, x, strict=True)))
            assert value == 0 if is_equality else min(value, weight) == 0
            lagrangian -= weight * c
        assert not any(derivatives(lagrangian, x)[0])


def test_penalty_iterates_minimise_the_penalty_function():
    for each in drawn("penalty"):
        c = constraint(each["subject_to"][0])[0]
        for weight, iterate in zip((1, 10), each["solution"]["iterates"][1:], strict=True):
            merit = sympify(each["objective"]) + weight * c**2 / 2
            assert not any(derivatives(merit, vector(iterate["x"]))[0])


def test_a_seed_repeats_and_a_longer_sheet_extends_a_shorter():
    def questions(count, seed):
        return [each.given for each in exercise("cg", count, seed).exercises]

    assert questions(2, 3) == [each.given for each in built("cg").exercises[:2]]
    assert questions(2, 4) != questions(2, 3)
    # Teachers keep seeds, so this must hold on every version of Python.
    assert questions(1, 0) == [
        {"objective": "4*x1**2 + 2*x1*x2 + x2**2 - 4*x1 - 8*x2", "x0": (0, 0), "steps": 2}
    ]


@pytest.mark.parametrize("method", METHODS)
def test_the_questions_hold_no_answers_in_either_language(method):
    exercises = exercise(method, 1, 3)
    for lang, number, result in (("en", "Exercise 1", "Problem"), ("zh", "第 1 题", "问题")):
        questions, key = exercises.render(lang=lang), exercises.key.render(lang=lang)
        assert number in questions and number in key
        assert result in key and result not in questions
        assert len(questions.splitlines()) < 20 < len(key.splitlines())


def test_the_command_writes_questions_and_key_apart(symopt_command, tmp_path):
    questions, key = tmp_path / "q.tex", tmp_path / "key.html"
    command = ("exercise", "--method", "dogleg", "--count", 2, "-o", questions)
    assert symopt_command(*command, "--key", key).status == 0
    assert r"\begin{document}" in questions.read_text(encoding="utf-8")
    assert "Solutions: the dogleg step" in key.read_text(encoding="utf-8")
    assert symopt_command(*command, "--key", questions).status == 2


@pytest.mark.parametrize(
    ("option", "value", "words"),
    [("--method", "bgfs", "bfgs"), ("--count", "0", "1 to 200"), ("--seed", "1.5", "whole")],
)
def test_bad_options_are_named(symopt_command, option, value, words):
    outcome = symopt_command("exercise", option, value)
    assert outcome.status == 2
    assert option in outcome.err and words in outcome.err
