"""The summary table of several reports, after those in full that need attention."""

from __future__ import annotations

from collections import Counter
from typing import Any

from symopt.explain.answers import verification as one
from symopt.explain.story import Story
from symopt.theory.report import Report, Summary

_COLUMNS = ("name", "verdict", "examples", "exact", "cases", "closest")
_MOST_IN_FULL = 3


def _row(report: Report, story: Story) -> list[Any]:
    covered = f"{sum(map(bool, report.cases.values()))}/{len(report.cases)}"
    name = report.name + " *" * report.theorem.limit
    closest = one.margin(report.closest)
    return [name, one.verdict(report, story), report.examples, report.exact, covered, closest]


def tell(summary: Summary, story: Story) -> None:
    reports = summary.reports
    for report in reports:
        if report.counterexample or story.style.all_steps or len(reports) <= _MOST_IN_FULL:
            one.tell(report, story)
    if len(reports) == 1:
        return
    story.heading("verify.summary")
    header = [story.line(f"verify.column.{name}") for name in _COLUMNS]
    story.table(header, (_row(report, story) for report in reports))
    story.say("verify.legend")
    story.say_once("verify.closest")
    if any(report.theorem.limit for report in reports):
        story.say("verify.limits")
    counts = Counter(report.verdict for report in reports)
    totals = {name: counts[name] for name in ("holds", "refuted", "inconclusive")}
    story.say("verify.totals", **totals, count=len(reports), seed=reports[0].seed)


def data(summary: Summary) -> dict[str, Any]:
    return {"holds": summary.holds, "reports": [one.data(report) for report in summary.reports]}
