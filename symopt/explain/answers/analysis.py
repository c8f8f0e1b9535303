"""The answer of `analyze`."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import sympy

from symopt.calculus.convexity import Verdict
from symopt.calculus.stationary.survey import Extreme, Found, FoundFamily
from symopt.driver.analyze import Analysis
from symopt.explain import maths
from symopt.explain.answers import equations
from symopt.explain.answers import problem as opening
from symopt.explain.answers.classification import MOST_ROWS, tell_classification
from symopt.explain.answers.equations import as_conditions, as_equation, as_equations, named
from symopt.explain.answers.kkt_point import tell_quadratic, tell_second_order
from symopt.explain.answers.series import readable
from symopt.explain.numbers import json_value
from symopt.explain.story import Story

_IN_A_CELL = 16  # characters of an exact entry
_MOST_POINTS_TOLD = 14


class _Narrator:
    def __init__(self, analysis: Analysis, story: Story) -> None:
        self.analysis, self.story, self.survey = analysis, story, analysis._survey
        self.programme = analysis._survey.programme
        kind = analysis._numbers.kind
        self.digits = kind if isinstance(kind, int) and story.style.decimals is None else 6

    def show(self, value: Any) -> Any:
        """Exactly where that takes only radicals."""
        return readable(self.analysis._shown(value, radicals_only=True))

    def _own_value(self, found: Found) -> Any:
        return self.show(-found.value if self.programme.negated else found.value)

    def _use_own_letter(self, own: bool) -> None:
        self.story.letters["f"] = "f" if own or not self.programme.negated else "F"

    def working(self) -> None:
        analysis, story, programme = self.analysis, self.story, self.programme
        story.letters["λ"] = programme.letter
        if assumptions := analysis._assumptions:
            story.say(
                "analysis.assume", conditions=maths.listed(map(story.expression, assumptions))
            )
        equations.tell_domain(programme, story)
        if not programme.constraints:
            story.heading("heading.derivatives")
            story.state("∇f(x)", programme.function.gradient)
            if len(programme.variables) <= MOST_ROWS or story.style.all_steps:
                story.state("∇^2f(x)", programme.function.hessian)
            equations.tell_stationary_equations(analysis, story)
            return
        story.heading("heading.kkt")
        opening.turn_to_minimum(analysis.problem, story)
        equations.tell_kkt_conditions(analysis, story)
        if self.survey.quadratic is not None:
            tell_quadratic(self.survey.quadratic, programme.sign, story, self.show)
        if self.survey.cases:
            equations.tell_cases(analysis, story)

    def point(self, found: Found) -> None:
        story, shown = self.story, self.analysis._shown
        story.state("x^*", shown(found.x), self.digits)
        if len(found.multipliers):
            story.state("λ^*", shown(found.multipliers), self.digits)
        story.state("f(x^*)", self.show(found.value), self.digits)
        if found.classification is None:
            return
        tell = tell_second_order if self.programme.constraints else tell_classification
        tell(found.classification, story, self.show)
        if self.programme.negated and found.classification.kind in ("minimum", "maximum"):
            story.say("kkt.negated", kind=self._kind(found))

    def _kind(self, found: Found | FoundFamily) -> Any:
        return self.story.line(f"kind.{self.analysis._kind_of(found.classification)}")

    def family(self, found: FoundFamily) -> None:
        story, family = self.story, found.family
        size = {None: "possible", 1: "curve"}.get(family.dimension, "surface")
        if family.dimension == len(found.case.system.unknowns):
            size = "region"
        if not family.equations and not found.case.system.wanted:
            size = "everything"
        story.say(f"family.{size}", count=family.dimension)
        for equation in family.equations:
            story.equation(as_equation(story, equation))
        if self.programme.inequalities:
            story.say("family.feasible", conditions=as_conditions(story, found.case.system.wanted))
        assert found.classification is not None
        reason, evidence = found.classification.reason, found.classification.evidence
        if "gap" in evidence:
            story.say("family.level", level=self.show(evidence["level"]))
            story.state("f(x) − c", evidence["gap"])
        if family.samples or reason != "unknown":
            story.say(f"family.{reason}", **evidence)
        for sample in found.samples if reason in ("unknown", "alike", "varies") else ():
            story.say("family.changes" if reason == "varies" else "family.sample")
            self.point(sample)

    def points(self) -> None:
        story, numbered = self.story, list(enumerate(self.survey.points, start=1))
        if numbered or self.survey.families:
            story.heading("heading.classification")
        for item in story.abridged(numbered, _MOST_POINTS_TOLD - 2, 0):
            if item is None:
                story.say("analysis.more-points")
                continue
            story.heading("heading.point", 2, number=item[0])
            self.point(item[1])
        for number, family in enumerate(self.survey.families, start=1):
            story.heading("heading.family", 2, number=number)
            self.family(family)

    def exceptions(self) -> None:
        story, survey = self.story, self.survey
        for name, found, points in (
            ("irregular", survey.irregular, survey.irregular_points),
            ("kink", survey.kinks, survey.kink_points),
        ):
            if found:
                story.heading(f"heading.{name}")
            if points or found.sets:
                story.say(f"exception.{name}")
            for point in points:
                self.point(point)
            for each in found.sets:
                story.say("exception.set", equations=as_equations(story, each))
            if found.unsure:
                story.say("exception.unsure")

    def _verdict(self, topic: str, verdict: Verdict) -> None:
        values = {
            name: value if isinstance(value, sympy.Basic) else self.show(value)
            for name, value in verdict.evidence.items()
        }
        if topic == "concordant" and "third" in values:
            self.story.state("f″(x)", values["second"])
            self.story.state("f‴(x)", values["third"])
        self.story.say(f"{topic}.{verdict.reason}", **values)

    def shape(self) -> None:
        story, analysis = self.story, self.analysis
        story.heading("heading.convexity")
        self._use_own_letter(True)
        own, mirror = analysis._shapes
        self._verdict("convex", own.convexity)
        is_affine = own.convexity.reason == "constant-zero"
        if own.convexity.status != "shown" or (analysis.problem.maximise and not is_affine):
            story.say(f"concave.{mirror.convexity.status}")
            story.letters["f"] = "F"
            if mirror.convexity.status != "unknown":
                self._verdict("convex", mirror.convexity)
        if len(self.programme.variables) == 1:
            story.letters["f"] = "F" if analysis.problem.maximise else "f"
            story.say("concordant.definition")
            self._verdict(
                "concordant", analysis._shapes[analysis.problem.maximise].self_concordance
            )
        self._use_own_letter(False)
        if self.programme.constraints and self.survey.is_convex and not self.survey.conflict:
            story.say("convex.problem")

    def _table(self) -> None:
        story, shown = self.story, self.analysis._shown
        with_multipliers = bool(self.programme.constraints)
        labels = ["x^*", "λ^*", "f(x^*)"][:: 1 if with_multipliers else 2]
        rows = []
        for number, found in enumerate(self.survey.points, start=1):
            values = [shown(found.x), shown(found.multipliers), self._own_value(found)]
            cells = values[:: 1 if with_multipliers else 2]
            rows.append(
                [number, *(story.inline(readable(v), _IN_A_CELL) for v in cells), self._kind(found)]
            )
        story.table(["", *map(story.math, labels), story.line("kind.header")], rows)

    def _extreme(self, extreme: Extreme) -> None:
        story, analysis = self.story, self.analysis
        kind = analysis._own_kind(extreme.kind)
        values = dict(extreme.evidence)
        if extreme.points:
            places = (story.inline(self.show(point.x), _IN_A_CELL) for point in extreme.points)
            value = self._own_value(extreme.points[0])
            values |= {"places": maths.listed(places), "value": value}
        story.say(f"global.{extreme.reason}-{kind}", **values)

    def result(self) -> None:
        story, survey = self.story, self.survey
        story.heading("heading.conclusion")
        self._use_own_letter(True)
        if survey.conflict:
            story.say("result.infeasible", names=named(story, "c", survey.conflict))
            return
        topic = "kkt" if self.programme.constraints else "stationary"
        if survey.points:
            self._table()
        for number, family in enumerate(survey.families, start=1):
            parts = [as_equation(story, each) for each in family.family.equations]
            if wanted := family.case.system.wanted:
                parts.append(as_conditions(story, wanted))
            where = maths.listed(parts) if parts else None
            key = "result.family" if where else "result.region"
            varies = family.classification and family.classification.reason == "varies"
            kind = story.line("kind.varies") if varies else self._kind(family)
            story.say(key, number=number, equations=where, kind=kind)
        if not survey.is_exhaustive:
            searched = any(case.obstacle for case in survey.cases)
            story.say("result.incomplete" if searched else "result.kinks")
        elif survey.is_unique and any(case.obstacle for case in survey.cases):
            story.say("result.unique")
        else:
            story.say(f"result.{topic}-{'all' if survey.points or survey.families else 'none'}")
        if survey.irregular:
            story.say("result.irregular")
        for extreme in survey.extremes:
            self._extreme(extreme)


def tell(analysis: Analysis, story: Story) -> None:
    opening.tell_statement(analysis.problem, story)
    narrator = _Narrator(analysis, story)
    narrator.working()
    narrator.points()
    narrator.exceptions()
    narrator.shape()
    narrator.result()


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    return list(map(_plain, value)) if isinstance(value, list | tuple) else json_value(value)


def data(analysis: Analysis) -> dict[str, Any]:
    lists = ("points", "families", "irregular_points")
    claims = {name: getattr(analysis, name) for name in ("convex", "concave", "self_concordant")}
    found = {
        **opening.data(analysis.problem),
        "complete": analysis.complete,
        **{name: [_plain(asdict(each)) for each in getattr(analysis, name)] for name in lists},
        **{name: claim and _plain(asdict(claim)) for name, claim in claims.items()},
        "assumptions": [json_value(each) for each in analysis._assumptions],
    }
    if analysis.problem.constraints:
        found |= {
            "constraint_qualification": analysis.constraint_qualification,
            "dependent": analysis.dependent,
            "inconsistent": analysis.inconsistent,
            "kkt_matrix": json_value(analysis.kkt_matrix, matrix=True),
            "reduced_hessian": json_value(analysis.reduced_hessian, matrix=True),
        }
    return found
