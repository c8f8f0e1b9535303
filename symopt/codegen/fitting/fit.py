"""`symopt.fit`: the least-squares parameters of a formula on a table."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from symopt.codegen.fitting.attempts import STEP_CAP, Attempt, Fitter
from symopt.codegen.fitting.cells import MARKS
from symopt.codegen.fitting.model import Model, ModelText, listed
from symopt.codegen.fitting.table import read_table
from symopt.codegen.translation import to_float
from symopt.errors import InputError
from symopt.methods.options import Options
from symopt.notation.values import about, read_vector
from symopt.result import Explained


class Fit(Explained):
    """What `fit` found. A standard error is None where the data does not determine it."""

    _answer = "fit"

    def __init__(self, model: Model, start: list[float], attempt: Attempt) -> None:
        self._model, self._start, self._attempt = model, start, attempt
        self.status = attempt.status
        self.success = attempt.success
        self.parameters: dict[str, float] = dict(
            zip(model.names, attempt.end.x.tolist(), strict=True)
        )
        errors = attempt.end.standard_errors()
        errors = errors if self.success else [None] * len(errors)
        self.standard_errors = dict(zip(model.names, errors, strict=True))
        self.residuals = attempt.end.residuals.copy()
        self.rss = float(self.residuals @ self.residuals)

    def __repr__(self) -> str:
        return f"Fit(status={self.status!r}, parameters={self.parameters}, rss={self.rss})"


def _read_start(x0: Any, model: Model, names: Mapping[str, Any]) -> list[float]:
    with about("--x0"):
        start = [] if x0 is None else [to_float(entry) for entry in read_vector(x0, names)]
        if len(start) != len(model.names):
            raise InputError(
                "{count} number(s) were given, but the parameters are {names} "
                "(the columns are {columns})",
                count=len(start),
                names=listed(model.names),
                columns=listed(model.table.names),
            )
    return start


def fit(
    model: str,
    table: Any,
    x0: Any = None,
    *,
    vars: Any = None,
    let: Mapping[str, Any] | None = None,
    steps: int | str | None = None,
    decimal_mark: str | None = None,
) -> Fit:
    """Fit `left = right` to a file, or to a mapping from column names to numbers.

    Names that are no columns are the parameters: in natural order, unless `vars` orders them.
    """
    options = Options({"steps": steps, "decimal_mark": decimal_mark}, 0)
    limit = options.count("steps", STEP_CAP, least=0)
    mark = options.choice("decimal_mark", "", MARKS) or None
    typed = ModelText(model, vars, let)
    try:
        columns = read_table(table, typed.used_among, mark)
    except InputError as error:
        raise typed.error or error from None
    read = Model(typed, columns)
    start = _read_start(x0, read, typed.bound)
    if len(columns.rows) < len(start):
        raise InputError(
            "{size} parameter(s) need at least as many rows, but the table has {count}",
            size=len(start),
            count=len(columns.rows),
        )
    return Fit(read, start, Fitter(read, limit).best(start))
