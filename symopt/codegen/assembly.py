"""A generated file: an objective, a plan's formulas and control flow, and the entry points."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence
from functools import lru_cache
from types import CodeType
from typing import Any

from symopt import __version__
from symopt.codegen.linker import FORMULAS, METHOD, SUPPORT, Linker
from symopt.codegen.literals import LONGEST_LISTED, data_source, setting_source
from symopt.codegen.objective_code import ObjectiveCode
from symopt.codegen.runtime import entry, evaluation, results
from symopt.errors import InputError
from symopt.methods.catalogue import CONSTRAINED_METHODS
from symopt.methods.options import Plan

_OFFERED = (
    *(entry.solve, evaluation.fun, evaluation.jac, evaluation.hess, evaluation.hessp),
    *(results.Result, results.InputError),
)
_DEFINED = re.compile(r"^(?:def |class )?(\w+)", re.MULTILINE)
_LONGEST_REMARK = 600
_LARGEST_DIAGONALISED = 1000


def link_plan(plan: Plan, linker: Linker) -> dict[str, str]:
    """The source of each setting that the method reads; those may lead to more of the method."""
    linker.name_of(plan.loop)
    sources: dict[str, str] = {}
    while wanted := sorted({"tol", "steps", *linker.settings} & plan.settings.keys() - {*sources}):
        sources |= {name: setting_source(plan.settings[name], linker) for name in wanted}
    return dict(sorted(sources.items()))


def _remark(text: str) -> list[str]:
    """The user's own text, as comment lines that it cannot break out of."""
    plain = "".join(c if c.isprintable() else " " for c in text[: _LONGEST_REMARK + 1])
    plain = plain if len(plain) <= _LONGEST_REMARK else plain[:-1] + "…"
    return [f"# {line}" for line in textwrap.wrap(plain, 96)]


@lru_cache(maxsize=1024)
def _compiled(block: str) -> CodeType:
    return compile(block, "<generated solver>", "exec")


class Program:
    def __init__(
        self, code: ObjectiveCode, plan: Plan, size: int, maximise: bool, remarks: Sequence[str]
    ) -> None:
        self._code, self._plan, self._remarks = code, plan, remarks
        taken = [*code.data, *_DEFINED.findall(code.source)]
        facts = {
            "SEARCHES_LINES": plan.line_search is not None,
            "IS_CONSTRAINED": plan.method in CONSTRAINED_METHODS,
            "IS_QUADRATIC": code.quadratic,
            "IS_LARGE": size > _LARGEST_DIAGONALISED,
        }
        linker = self._linker = Linker(size, code.unrolled, plan.settings | facts, taken)
        linker.reserve(code.needs)
        settings = link_plan(plan, linker)
        known = len(linker.sections[SUPPORT])
        self._names = {each.__name__: linker.name_of(each) for each in _OFFERED}
        self._driver = linker.sections[SUPPORT][known:]
        del linker.sections[SUPPORT][known:]
        self._settings = [
            f"SIZE = {size}",
            f"SIGN = {-1.0 if maximise else 1.0}  # the method minimises SIGN·f",
            f"START = {setting_source(plan.start, linker)}",
            f"LOOP = {linker.name_of(plan.loop)}",
            "SETTINGS = {",
            *(f'    "{name}": {source},' for name, source in settings.items()),
            "}",
        ]

    def text(self) -> str:
        return "\n\n\n".join(self._blocks(with_data=True)) + "\n"

    def _blocks(self, *, with_data: bool) -> list[str]:
        linker, code, plan = self._linker, self._code, self._plan
        data = code.data if with_data else {}
        arrays = [data_source(name, array, linker) for name, array in data.items()]
        objective = ("The objective and its derivatives", [*arrays, code.source])
        sections = [
            (SUPPORT, linker.sections[SUPPORT]),
            (FORMULAS, linker.sections[FORMULAS]),
            (METHOD, [*linker.sections[METHOD], "\n".join(self._settings)]),
            ("Running it", self._driver),
        ]
        is_bulky = any(array.size > LONGEST_LISTED for array in data.values())
        sections.insert(len(sections) if is_bulky else 1, objective)
        rule = f", line search {plan.line_search}" if plan.line_search else ""
        head = [
            f'"""A solver written by symopt {__version__}: method {plan.method}{rule}.',
            "",
            "solve(x0, tol) runs the method; fun, jac, hess and hessp give f and its derivatives.",
            '"""',
            "",
            *(line for remark in self._remarks for line in _remark(remark)),
            "",
            *linker.import_lines(),
        ]
        blocks = ["\n".join(head)]
        for title, definitions in sections:
            blocks += [f"# {f'--- {title} ':-<86}", *definitions] if definitions else []
        return blocks

    def load(self) -> dict[str, Any]:
        """Run the text. The data is shared, and errors and results are of symopt's own classes."""
        namespace = {"__name__": "symopt_solver", **self._code.data}
        for block in self._blocks(with_data=False):
            is_shared = block is not self._code.source
            exec((_compiled if is_shared else _compiled.__wrapped__)(block), namespace)
        namespace[self._names["InputError"]] = InputError
        namespace[self._names["Result"]] = results.Result
        return namespace
