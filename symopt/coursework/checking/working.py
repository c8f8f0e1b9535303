"""A method taken apart into its quantities, so that each can be computed from a writer's values.

A state holds the latest value of each quantity. Nothing here is a second implementation: every
value comes from the objective, a formula, or the method's own rules.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from types import SimpleNamespace
from typing import Any

from symopt.arithmetic.arrays import Matrix, Vector
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.linear import identity, solve
from symopt.arithmetic.system import Arithmetic
from symopt.coursework.checking import side_work
from symopt.coursework.checking.agreement import Written, size_of
from symopt.coursework.checking.side_work import FORMULAS, OF_THE_UPDATE, PRODUCTS, SIDE_WORK
from symopt.driver.run import bind, objective_for
from symopt.driver.solution import Solution
from symopt.errors import TooLarge
from symopt.formulas.descent import gradient_norm
from symopt.methods.control import Point, Stop

ALIASES = {"F": "f", "residual": "gradient"}
LAGGING = ("s", "y", "beta", *OF_THE_UPDATE)  # found in iteration k + 1, but numbered k
INVERSES = {"hessian_inverse": "hessian", "H_inverse": "H"}
_SPELLINGS = {
    "x": "x_k",
    "f": "f(x_k)",
    "gradient": "g_k",
    "gradient_norm": "‖g_k‖",
    "H": "H_k",
    "hessian": "∇²f(x_k)",
    "direction": "d_k",
    "step": "λ_k",
    "beta": "β_k",
    "s": "s_k",
    "y": "y_k",
    "radius": "Δ_k",
    "ratio": "ρ_k",
    "interval": "interval_k",
    "multipliers": "λ_k",
    "gTg": "g_kᵀg_k",
    "dTHd": "d_kᵀHd_k",
    "phi": "φ(λ)",
}


class Missing(Exception):
    """A quantity does not exist here, as the step where the gradient is 0."""


class State(dict[str, Any]):
    def __missing__(self, name: str) -> Any:
        raise Missing


@dataclass(frozen=True, eq=False)
class Form:
    """One way to a quantity. The writer would put down `value` times `factor`.

    A form with a `shortcut` key is another formula that gives the same value only on some
    problems, such as gᵀg/gᵀHg for the step. After rounding it gives other digits.
    """

    value: Any
    factor: Any = 1
    shortcut: str | None = None
    remark: str | None = None
    memory: Mapping[str, Any] = field(default_factory=dict)  # what the method's rules keep

    @property
    def shown(self) -> Any:
        return self.value if isinstance(self.factor, int) else self.value * self.factor


Maker = Callable[[], Form | None]
Page = Mapping[str, Written]  # what the writer put down in this iteration


def attempted(makers: Iterable[Callable[[], Any]]) -> Iterator[Any]:
    """The results of those that can be computed: wrong values may lead anywhere."""
    for make in makers:
        try:
            result = make()
        except (Missing, Stop, ArithmeticError, ValueError, TooLarge):
            continue
        if result is not None:
            yield result


def inverse(matrix: Matrix) -> Matrix:
    unit = identity(len(matrix), matrix[0][0].arithmetic)
    return Matrix(solve(matrix, column) for column in unit).transpose()


class Working:
    """What any method has. As it stands it serves golden section, from the record of the run."""

    at_the_end: tuple[str, ...] = ("x", "f", "multipliers")
    matrices = ("H", "hessian", *INVERSES)
    arrays = ("x", "gradient", "direction", "s", "y", "interval", "multipliers", "Hd", "Hy")
    lists = (*side_work.IN_THE_STEP, *FORMULAS)  # vectors of coefficients or samples
    follows_mistakes = False

    def __init__(self, solution: Solution) -> None:
        self.solution, self.problem, self.plan = solution, solution.problem, solution._run.plan
        self.iterations = solution._run.record.iterations
        self.arithmetic = Arithmetic(parameters=solution._run.arithmetic.parameters)
        self.f = objective_for(self.problem, self.plan.method, self.arithmetic)
        self.settings = SimpleNamespace(
            **{name: bind(value, self.arithmetic) for name, value in self.plan.settings.items()}
        )
        self.is_quadratic = self.problem.minimised.quadratic is not None
        self.names, self.carried = self.quantities()
        self.formulas: dict[str, Any] = {}  # the writer's own, in the variables

    def _here(self, state: State) -> Point:
        return Point(state["x"], self.f.value(state["x"]), state["gradient"])

    def quantities(self) -> tuple[list[str], set[str]]:
        """All of them in the order of their computation, and those that others are made from."""
        return ["interval", "x", "f"], {"x"}

    @property
    def spellings(self) -> list[str]:
        return [_SPELLINGS[name] for name in self.names if name in _SPELLINGS]

    def shape(self, name: str) -> tuple[int, int]:
        size = self.problem._statement.size
        name = {**FORMULAS, "trial_point": "x"}.get(name, name)
        lengths = {"interval": 2, "multipliers": len(self.problem.constraints)}
        if name in self.matrices:
            return size, size
        return lengths.get(name, size) if name in self.arrays else 1, 1

    def scale_of(self, name: str) -> Any:
        """The size that a quantity starts with, beside which noise is measured."""
        facts = self.iterations[0].facts
        kin = {"gradient_norm": "gradient", "y": "gradient", "s": "x"}.get(name, name)
        return 0 if facts.get(kin) is None else size_of(self.recorded(kin, 0))

    def has_one(self, name: str) -> bool:
        """Whether the whole run has only one such value, so that it needs no index."""
        if name in ("hessian", "hessian_inverse") and self.is_quadratic:
            return True
        once = ("direction", "step", "hessian", "hessian_inverse")
        return name in once and len(self.iterations) <= 2

    def recorded(self, name: str, k: int) -> Any:
        value = self.iterations[k].facts.get(name) if k < len(self.iterations) else None
        if value is None:
            raise Missing
        return self.arithmetic.adopt(Vector(value) if isinstance(value, tuple | list) else value)

    @property
    def probes(self) -> list[dict[Any, Any]]:
        start = (entry.to_sympy() for entry in self.recorded("x", 0))
        return side_work.probes(dict(zip(self.f.function.variables, start, strict=True)))

    def _samples(self, name: str) -> Vector:
        formula = side_work.formula_of(name, self.f.function)
        parts = [formula] if name == "f_formula" else list(formula)
        points = (Vector(map(Evaluation(self.arithmetic), probe.values())) for probe in self.probes)
        return Vector(value for x in points for value in map(self.f.at(x), parts))

    def _by_own_formula(self, state: State, name: str) -> Form:
        values = list(map(self.f.at(state["x"]), self.formulas[name]))
        return Form(self.shaped(name, values), shortcut="formula")

    def shaped(self, name: str, numbers: list[Any]) -> Any:
        if name in self.matrices:
            rows, columns = self.shape(name)
            return Matrix(numbers[i * columns : (i + 1) * columns] for i in range(rows))
        return Vector(numbers) if name in (*self.arrays, *self.lists) else numbers[0]

    def factor(self, state: State, name: str) -> Any:
        """A factor of a product, with the direction at the writer's length."""
        if name == "hessian" and name not in state:
            return self.f.hessian(state["x"])
        return state[name] * state.get("scale", 1) if name == "direction" else state[name]

    def makers(self, state: State, name: str, k: int, page: Page) -> list[Maker]:
        if name in PRODUCTS:
            return [lambda: Form(side_work.product(name, partial(self.factor, state)))]
        if name in FORMULAS:
            return [lambda: Form(self._samples(name))]
        match name:
            case "f":
                return [lambda: Form(self.f.value(state["x"]))]
            case "gradient":
                return [lambda: Form(self.f.gradient(state["x"]))]
            case "gradient_norm":
                return [lambda: Form(gradient_norm(state["gradient"]))]
            case "hessian" if self.is_quadratic and "hessian" in state:
                return [lambda: Form(state["hessian"])]
            case "hessian":
                return [lambda: Form(self.f.hessian(state["x"]))]
            case "hessian_inverse" | "H_inverse":
                return [lambda: Form(inverse(state[INVERSES[name]]))]
        return [lambda: Form(self.recorded(name, k))]

    def forms(self, state: State, name: str, k: int, page: Page) -> list[Form]:
        """The ways to a quantity from this state, the method's own first."""
        own = [partial(self._by_own_formula, state, name)] if name in self.formulas else []
        return list(attempted([*self.makers(state, name, k, page), *own]))

    def final_forms(self, state: State, name: str, is_last: bool) -> list[Form]:
        """The final answer: the last iterate, or the stationary point that the run approaches."""
        if name == "f" and "answer" in state:
            return list(attempted([lambda: Form(self.f.value(state["answer"]))]))
        if name == "multipliers":
            limit, last = self.solution._ending.multipliers, len(self.iterations) - 1
            found = [*filter(None, [limit]), self.recorded(name, last)]
            return [Form(self.arithmetic.adopt(each)) for each in found]
        points = list(attempted([lambda: self.recorded("x", len(self.iterations) - 1)]))
        if self.solution._ending.x is not None:
            points.insert(0, self.arithmetic.adopt(self.solution._ending.x))
        points += [state["x"]] if is_last and "x" in state else []
        return [Form(self.f.value(x) if name == "f" else x) for x in points]

    def after(self, state: State, name: str, form: Form | None) -> State:
        """The state once a quantity has its value; without a form, it has none."""
        new = State(state, **(form.memory if form else {}))
        if name == "x":
            new = State({key: new[key] for key in new if key not in (*SIDE_WORK, "last_gTg")})
            new |= {"last_gTg": state["gTg"]} if "gTg" in state else {}
        if name in ("x", "gradient"):
            new.pop(f"last_{name}", None)
            new |= {f"last_{name}": state[name]} if name in state else {}
        if name in INVERSES:
            for matrix in attempted([lambda: form and inverse(form.value)]):
                new[INVERSES[name]] = matrix
        elif form is None:
            new.pop(name, None)
        elif name in self.carried or name in ("answer", *SIDE_WORK):
            new[name] = form.value
        if name == "direction":
            new["scale"] = form.factor if form else 1
        return new
