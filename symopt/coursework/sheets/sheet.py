"""`symopt sheet`: works each problem in turn, and keeps one that fails from stopping the rest."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from symopt.coursework.collection import nested
from symopt.coursework.sheets.reading import Commands, Entry, SheetFile, entry_of
from symopt.driver.analyze import analyze
from symopt.driver.derive import derive
from symopt.driver.run import Progress
from symopt.driver.solve import solve
from symopt.driver.subproblem import subproblem
from symopt.errors import InputError
from symopt.explain import data_of, document_of
from symopt.explain.document import Block, Heading, Paragraph
from symopt.explain.phrases import error_message
from symopt.explain.plots import pictures_of
from symopt.explain.story import Story
from symopt.explain.style import Style
from symopt.result import Explained


@dataclass(eq=False)
class Worked:
    """`outcome` is worked, failed (the method did) or error (bad input)."""

    number: int
    name: str | None
    outcome: str = "worked"
    command: str | None = None
    error: InputError | None = None
    blocks: list[Block] = field(default_factory=list)
    data: dict[str, Any] | None = None


def _result(entry: Entry) -> Any:
    keywords = dict(entry.keywords)
    if entry.command == "subproblem":
        model = [keywords.pop(name, None) for name in ("gradient", "hessian", "radius")]
        return subproblem(model[0], model[1], model[2], **keywords)
    if "objective" not in keywords and "residuals" not in keywords:
        raise InputError('the formula is needed, as in objective = "x^2 + y^2"')
    work: Any = {"solve": solve, "derive": derive, "analyze": analyze}[entry.command]
    return work(keywords.pop("objective", None), **keywords)


def _has_failed(entry: Entry, result: Any) -> bool:
    if entry.expect:
        return bool(result.status != entry.expect)
    return not getattr(result, "_answers_the_question", True)


class Sheet(Explained):
    """Each answer is told as soon as it is worked, for one format, as telling is half the work."""

    _answer = __name__

    def __init__(self, file: SheetFile, commands: Commands, form: str, style: dict[str, Any]):
        self.file, self.commands, self.form, self.style = file, commands, form, style
        self.problems: list[Worked] = []

    def work(self, progress: Progress | None) -> None:
        for number, table in enumerate(self.file.tables, start=1):
            name = table.get("name")
            worked = Worked(number, str(name) if isinstance(name, str | int) else None)
            try:
                self._work_one(entry_of(table, self.commands), worked)
            except InputError as error:
                worked.error = error
            except Exception as fault:  # a fault of ours must not cost the other answers
                cause = f"{type(fault).__name__}: {fault}"
                worked.error = InputError("symopt could not work this ({cause})", cause=cause)
            worked.outcome = "error" if worked.error else worked.outcome
            self.problems.append(worked)
            if progress:
                progress(number, len(self.file.tables))

    def _work_one(self, entry: Entry, worked: Worked) -> None:
        worked.command = entry.command
        style, result = Style.of({**self.style, **entry.style}), _result(entry)
        if self.form == "json":
            worked.data = data_of(result)
        else:
            worked.blocks = nested(document_of(result, style))
        if self.form == "html" and (self.file.plot if entry.plot is None else entry.plot):
            worked.blocks += pictures_of(result, style)
        worked.outcome = "failed" if _has_failed(entry, result) else "worked"

    def complaints(self) -> list[str]:
        """One message for each problem that has no answer, or not the one asked for."""
        lang, lines = Style.of(self.style).lang, []
        failure = InputError("the method did not reach the answer asked for")
        for each in self.problems:
            if each.outcome != "worked":
                cause = error_message(each.error or failure, lang)
                name = f"{each.number}" if each.name is None else f"{each.number} ({each.name})"
                report = InputError("problem {name}: {cause}", name=name, cause=cause)
                lines.append(error_message(report, lang))
        return lines


def _name(story: Story, worked: Worked) -> Any:
    return (worked.name,) if worked.name else story.line("sheet.number", number=worked.number)


def tell(sheet: Sheet, story: Story) -> None:
    title = sheet.file.title
    story.add(Heading((title,) if title else story.line("sheet.title"), 0))
    for worked in sheet.problems:
        story.add(Heading(_name(story, worked), 1))
        if worked.error is None:
            story.blocks += worked.blocks
            continue
        message, *pointer = error_message(worked.error, story.style.lang).split("\n")
        story.say("sheet.error", message=message)
        story.blocks += [Paragraph((text.strip(),)) for text in pointer[:1]]
    if troubled := [worked for worked in sheet.problems if worked.outcome != "worked"]:
        story.heading("sheet.troubles")
        for worked in troubled:
            story.say(f"sheet.outcome.{worked.outcome}", name=_name(story, worked))


def data(sheet: Sheet) -> dict[str, Any]:
    lang = Style.of(sheet.style).lang
    return {
        "title": sheet.file.title,
        "problems": [
            {
                "name": worked.name,
                "command": worked.command,
                "outcome": worked.outcome,
                "error": worked.error and error_message(worked.error, lang),
                "solution": worked.data,
            }
            for worked in sheet.problems
        ],
    }
