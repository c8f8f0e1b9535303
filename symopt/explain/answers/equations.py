"""How the stationary or KKT equations of `analyze` are set up and solved."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import sympy

from symopt.calculus.higher_order import factored
from symopt.calculus.stationary.cases import Case, largest_active_set, stationarity
from symopt.calculus.stationary.programme import Programme
from symopt.driver.analyze import Analysis
from symopt.explain import maths
from symopt.explain.answers.problem import tell_constraint_functions
from symopt.explain.maths import Math
from symopt.explain.plain import plain
from symopt.explain.story import Story

_LONGEST_BRANCH = 240  # characters
_MOST_BRANCHES = 12
_MOST_EQUATIONS = 12
_MOST_CASES = 32
_ZERO = maths.number(0)


def named(story: Story, letter: str, indices: Iterable[int]) -> Math:
    return maths.listed(story.math(f"{letter}_{{{k + 1}}}") for k in indices)


def as_equation(story: Story, expression: sympy.Expr) -> Math:
    """expression = 0, or x = 1/2 where that is all it says."""
    left, right = expression, sympy.S.Zero
    if len(expression.free_symbols) == 1:
        constant, rest = expression.as_independent(*expression.free_symbols, as_Add=True)
        if rest.as_coeff_Mul()[1].is_Symbol:
            left, right = rest.as_coeff_Mul()[1], -constant / rest.as_coeff_Mul()[0]
    return maths.row(story.expression(left), maths.operator("="), story.expression(right))


def as_equations(story: Story, expressions: Iterable[sympy.Expr]) -> Math:
    return maths.listed(as_equation(story, expression) for expression in expressions)


def as_conditions(story: Story, conditions: Iterable[tuple[sympy.Expr, str]]) -> Math:
    return maths.listed(
        maths.row(story.expression(value), maths.operator(relation), _ZERO)
        for value, relation in conditions
    )


def _tell_zeros(story: Story, expressions: Sequence[sympy.Expr]) -> None:
    if len(expressions) > _MOST_EQUATIONS and not story.style.all_steps:
        story.say("analysis.many-equations", count=len(expressions))
        return
    for expression in expressions:
        story.equation(story.expression(expression), ("=", _ZERO))


def _tell_branches(case: Case, story: Story) -> None:
    branches = [as_equations(story, each) for each in case.solutions.branches if each]
    short = all(len(plain(branch)) <= _LONGEST_BRANCH for branch in branches)
    if branches and (story.style.all_steps or (short and len(branches) <= _MOST_BRANCHES)):
        story.say("analysis.branches" if len(branches) > 1 else "analysis.branch")
        for branch in branches:
            story.equation(branch)
    elif branches or (case.solutions.points and not case.solutions.is_linear):
        story.say("analysis.eliminated")


def tell_solving(case: Case, story: Story) -> None:
    _tell_branches(case, story)
    if case.search is not None:
        story.say(f"analysis.{case.obstacle}", starts=case.search.starts)
        for name, period in case.search.periods.items():
            story.say("analysis.periodic", name=name, period=period)
        if case.search.cut_short:
            story.say("analysis.cut-short")
    if case.solutions.trimmed:
        story.say("analysis.trimmed")
    if not (case.candidates or case.solutions.families or case.solutions.trimmed):
        story.say("analysis.none-found" if case.obstacle else "analysis.no-solution")


def tell_domain(programme: Programme, story: Story) -> None:
    if conditions := [each for each in programme.domain if not each.expression.is_positive]:
        story.say("analysis.domain", conditions=as_conditions(story, conditions))


def tell_stationary_equations(analysis: Analysis, story: Story) -> None:
    (case,) = analysis._survey.cases
    story.heading("heading.stationary")
    story.say("analysis.equations")
    shorter = (min(factored(e), e, key=sympy.count_ops) for e in case.system.equations)
    _tell_zeros(story, list(shorter))
    tell_solving(case, story)
    if case.candidates:
        story.say("analysis.found" if case.search else "analysis.solutions")
        for candidate in story.abridged(case.candidates, _MOST_BRANCHES, 1):
            if candidate is None:
                story.equation("…")
            else:
                story.state("x", analysis._shown(candidate.x))


def _tell_dependences(analysis: Analysis, story: Story) -> None:
    for redundant, weights, offset in analysis._survey.programme.dependences:
        names = {k: sympy.Symbol(f"c{k + 1}") for k in (redundant, *weights)}
        terms = [w.to_sympy() * names[k] for k, w in weights.items()]
        values = {"name": names[redundant], "sum": sympy.Add(*terms, offset.to_sympy())}
        story.say("kkt.dependent" if offset == 0 else "kkt.contradiction", **values)


def tell_kkt_conditions(analysis: Analysis, story: Story) -> None:
    programme = analysis._survey.programme
    tell_constraint_functions(analysis.problem, story)
    _tell_dependences(analysis, story)
    if programme.contradiction:
        return
    held = sorted([*programme.equalities, *programme.inequalities])
    story.say("kkt.minus" if programme.sign > 0 else "kkt.plus")
    terms: list[Any] = [("+", story.expression(programme.function.expression))]
    for k in held:
        factors = (programme.multipliers[k], programme.constraints[k].expression)
        product = maths.product([story.expression(factor) for factor in factors])
        terms.append(("−" if programme.sign > 0 else "+", product))
    story.equation("L", ("=", maths.summed(terms)))
    story.say("kkt.conditions")
    _tell_zeros(story, stationarity(programme))
    if programme.inequalities:
        key = "kkt.complementary-minus" if programme.sign > 0 else "kkt.complementary-plus"
        indices = maths.listed(maths.number(k + 1) for k in programme.inequalities)
        story.say(key, indices=indices)


def _tell_case(analysis: Analysis, case: Case, story: Story) -> None:
    programme = analysis._survey.programme
    zeros = [named(story, "c", [k]) for k in case.held]
    zeros += [named(story, "λ", [k]) for k in programme.inequalities if k not in case.active]
    if zeros:
        story.say(
            "kkt.case",
            zeros=maths.row(*(m for z in zeros for m in (z, maths.operator("="))), _ZERO),
        )
    if programme.inequalities:
        _tell_zeros(story, case.system.equations)
    tell_solving(case, story)
    for candidate in case.candidates:
        x, multipliers = map(analysis._shown, (candidate.x, candidate.multipliers))
        story.say("kkt.solution", x=story.shown(x, 40), multipliers=story.shown(multipliers, 40))
        if objection := candidate.objection:
            key = "infeasible" if objection.reason == "infeasible" else "wrong-sign"
            story.say(
                f"kkt.{key}", i=objection.constraint + 1, value=analysis._shown(objection.value)
            )
        elif programme.inequalities:
            story.say("kkt.accepted")
    for family in case.solutions.families:
        story.say("kkt.family", equations=as_equations(story, family.equations))


def tell_cases(analysis: Analysis, story: Story) -> None:
    programme, cases = analysis._survey.programme, analysis._survey.cases
    if not programme.inequalities:
        _tell_case(analysis, cases[0], story)
        return
    story.say("kkt.cases", count=len(cases))
    if (most := largest_active_set(programme)) < len(programme.inequalities):
        story.say("kkt.at-most", count=most)
    brief = len(cases) > _MOST_CASES and not story.style.all_steps
    if brief:
        story.say("kkt.brief")
    for number, case in enumerate(cases, start=1):
        fruitful = case.solutions.families or any(not c.objection for c in case.candidates)
        if fruitful or not brief:
            key = "heading.case" if case.active else "heading.case-none"
            story.heading(key, 2, number=number, names=named(story, "c", case.active))
            _tell_case(analysis, case, story)
