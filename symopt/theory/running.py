"""Runs what a claim is about: one of symopt's methods, or the user's function in its place."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any, NamedTuple

import sympy

from symopt.arithmetic.arrays import Matrix, Vector
from symopt.arithmetic.number import Number
from symopt.driver import run as driver
from symopt.formulas.worksheet import recording
from symopt.methods import catalogue
from symopt.methods.control import Point, Stop, point_of
from symopt.methods.options import Options
from symopt.methods.presets.line_search import step_rule
from symopt.methods.presets.trust_region import solver_settings
from symopt.methods.regions import solve_subproblem
from symopt.methods.subproblems import Step
from symopt.record import Record
from symopt.theory import foreign
from symopt.theory.foreign import Finding
from symopt.theory.objective import KnownObjective, size
from symopt.theory.trial import Trial

_FEWEST_FOREIGN_STEPS = 8  # that are examined, where the run has them
_ROUNDED_STOP = sympy.Rational(1, 10**18)
# A user's run may stop once ‖g‖ is below this share of its first value, or of 1.
FOREIGN_STOP = sympy.Rational(1, 10**4)


class Noise(NamedTuple):
    """How far rounding may have moved x, f and the gradient at a point."""

    x: Any = 0
    f: Any = 0
    g: Any = 0


def noise_at(trial: Trial, f: KnownObjective, point: Point) -> Noise:
    if trial.exact:
        return Noise()
    x = trial.unit * (size(point.x) + size(f.centre) + bool(f.shape))
    terms = f.stiffness * size(point.x - f.centre) ** 2 + sum(map(size, f.weights))
    return Noise(x, (size(point.g) + f.stiffness * x) * x + trial.unit * terms, f.stiffness * x)


class Iterate(NamedTuple):
    """`facts` and `entries` are what symopt's own run recorded of the work from this point."""

    x: Any
    f: Any
    g: Any
    noise: Noise
    facts: Any = None
    entries: Any = ()


class Path:
    """The iterates of a run. A user's are evaluated only when a claim asks for them."""

    def __init__(self, trial: Trial, f: KnownObjective, count: int, steps: int) -> None:
        self.trial, self.f, self.count, self.most_steps = trial, f, count, steps
        self.known: dict[int, Iterate] = {}
        self.floats: Any = None
        self.settings: Any = None

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, k: int) -> Iterate:
        k = range(self.count)[k]
        if k not in self.known:
            point = point_of(self.f, self.trial.adopt(self.floats[k]))
            self.add(k, point)
        return self.known[k]

    def add(self, k: int, point: Point, *record: Any) -> None:
        noise = noise_at(self.trial, self.f, point)
        self.known[k] = Iterate(point.x, point.f, point.g, noise, *record)

    def is_resolved(self, here: Iterate) -> bool:
        """Whether a step from here can lower f by more than rounding hides."""
        if self.trial.exact:
            return bool(here.g.dot(here.g) > 0)
        return bool(size(here.g) ** 2 > 100 * self.f.stiffness * here.noise.f)

    def steps(self) -> Iterator[tuple[Iterate, Iterate]]:
        """Each point with the next, until rounding takes over. A counterexample shows the last."""
        for k in range(min(self.count - 1, self.most_steps)):
            if not self.is_resolved(self[k]):
                return
            self.trial.show(k=k, x_k=self[k].x, x_next=self[k + 1].x)
            yield self[k], self[k + 1]

    def check_finished(self, steps: int | None = None, amplified: Any = 0) -> bool:
        """Check that g = 0 after this many steps, up to `amplified` times the first gradient.

        A user's run that stopped sooner, or has no step count to meet, must have stopped at a
        small gradient. Tells whether the run took all the steps.
        """
        took_all = steps is not None and steps < self.count
        k = steps if steps is not None and took_all else self.count - 1
        first, last = self[0], self[k]
        self.trial.shown.pop("x_next", None)
        self.trial.show(k=k, x_k=last.x)
        if took_all or self.trial.against is None:
            noise = amplified * size(first.g) + first.noise.g + last.noise.g
            self.trial.check("g_k = 0", last.g, 0, noise=noise, scale=size(first.g))
        else:
            enough = max(first.g.dot(first.g), self.trial.arithmetic.number(1)) * FOREIGN_STOP**2
            relation = "‖g_k‖^2 ≤ 10^{−8}max(1, ‖g_0‖^2)"
            self.trial.check(relation, last.g.dot(last.g), enough, aside=True)
        return took_all

    def assume_a_second_step(self) -> None:
        """A user's run of one step shows nothing of how its steps are related."""
        self.trial.assume(self.trial.against is None or self.count > 2)


def _as_option(value: Any) -> Any:
    if isinstance(value, Vector | Matrix):
        return [_as_option(item) for item in value]
    return sympy.Rational(value.to_sympy()) if isinstance(value, Number) else value


def _options(given: dict[str, Any], size: int, **context: Any) -> Options:
    return Options({name: _as_option(value) for name, value in given.items()}, size, **context)


def _bound(trial: Trial, settings: dict[str, Any]) -> SimpleNamespace:
    return SimpleNamespace(**{n: driver.bind(v, trial.arithmetic) for n, v in settings.items()})


def run(trial: Trial, f: KnownObjective, x0: Vector, method: str, steps: int, **given: Any) -> Path:
    """At most `steps` steps of a method, with the options of `symopt solve`."""
    if trial.against is not None:
        return _foreign_run(trial, trial.against, f, x0, max(steps, _FEWEST_FOREIGN_STEPS))
    finished = own_run(trial, f, x0, method, steps, **given)
    path = Path(trial, f, len(finished.record.iterations), steps)
    path.settings = finished.settings
    for k, iteration in enumerate(finished.record.iterations):
        facts = iteration.facts
        path.add(k, Point(facts["x"], facts["f"], facts["gradient"]), facts, iteration.entries)
    return path


def own_run(
    trial: Trial, f: Any, x0: Vector, method: str, steps: int, context: Any = (), **given: Any
) -> driver.Run:
    given = {"tol": 0 if trial.exact else _ROUNDED_STOP, "steps": steps, **given}
    plan = catalogue.plan(method, _options(given, len(x0), **dict(context)))
    finished = driver.run(plan, f, x0)
    if finished.stop.status not in ("converged", "step-limit"):
        raise Finding("stopped", status=finished.stop.status, reason=finished.stop.reason)
    return finished


def _foreign_run(
    trial: Trial, function: Callable[..., Any], f: KnownObjective, x0: Vector, steps: int
) -> Path:
    floats = f.in_floats()
    found = foreign.call(function, (None, len(x0)), floats.fun, x0, floats.jac, floats.hess)
    path = Path(trial, f, len(found), steps)
    path.floats = found
    if size(trial.adopt(found[0]) - x0) > trial.unit * size(x0):
        raise Finding("start", found=trial.adopt(found[0]))
    return path


def search(
    trial: Trial, f: KnownObjective, x: Vector, d: Vector, rule: str, **given: Any
) -> tuple[Any, Point, Point]:
    """The step t of a line search, with the points before and after it."""
    here = point_of(f, x)
    trial.assume(here.g.dot(d) < 0)
    trial.show(d=d)
    if trial.against is not None:
        floats = f.in_floats()
        t = trial.adopt(foreign.call(trial.against, (), floats.fun, floats.jac, x, d))
    else:
        settings = step_rule(rule, "bfgs", _options(given, len(x)))
        settings["whole_line"] = False
        searcher = settings["search"](f, _bound(trial, settings))
        try:
            t, _ = searcher.step(here, d, here.g.dot(d))
            if searcher.trouble:
                raise searcher.trouble
        except Stop as stop:
            raise Finding("stopped", status=stop.status, reason=stop.reason) from None
    trial.show(t=t)
    return t, here, point_of(f, x + d * t)


def own_step(
    trial: Trial, solver: str, g: Vector, B: Matrix, radius: Number, steps: int | None = None
) -> tuple[Step, Record]:
    """One of symopt's solutions of the subproblem; `steps` cuts Steihaug's iteration short."""
    settings = solver_settings(solver, Options({}, len(g)))
    settings |= {"residual": sympy.S.Zero, "inner_steps": steps or 2 * len(g)}
    record = Record()
    with recording(record):
        return solve_subproblem(g, B, radius, _bound(trial, settings)), record


def step(trial: Trial, solver: str, g: Vector, B: Matrix, radius: Number, **how: Any) -> Any:
    if trial.against is None:
        d = own_step(trial, solver, g, B, radius, **how)[0].d
    else:
        d = trial.adopt(foreign.call(trial.against, (len(g),), g, B, radius))
    trial.show(d=d)
    return d


def update(trial: Trial, formula: Any, H: Matrix, s: Vector, y: Vector) -> Any:
    if trial.against is None:
        updated = formula(H, s, y)
    else:
        updated = trial.adopt(foreign.call(trial.against, (len(s), len(s)), H, s, y))
    trial.show(H_next=updated)
    return updated
