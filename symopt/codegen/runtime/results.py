"""What a generated solver returns and raises."""

from __future__ import annotations

from typing import Any

MESSAGES = {
    "gradient": "The norm of the gradient is within the tolerance.",
    "zero-gradient": "The gradient is 0.",
    "decrement": "Newton's decrement is within the tolerance.",
    "interval": "The interval is within the tolerance.",
    "feasible": "The constraints hold within the tolerance.",
    "callback": "The callback stopped the run.",
    "no-progress": "Rounding hides any further progress; the tolerance may be too tight.",
    "no-decrease": "The line search found no lower point; f may have a kink here.",
    "no-wolfe": "The line search met no Wolfe step; f may have a kink, or tol may be too tight.",
    "kink": "The line search ended at a kink, where f has no derivative.",
    "overflow": "A value passed the range of floats.",
    "flat": "The direction is level although the gradient is not 0.",
    "edge": "f falls all the way to the edge of its domain.",
    "dependent-columns": "The columns of the Jacobian are dependent.",
    "step-limit": "The step limit was reached before the stopping test held.",
    "stalled": "The method cannot move on from this point.",
    "singular-hessian": "The Hessian is singular.",
    "not-descent": "The direction does not lead downhill.",
    "unbounded": "The objective improves without bound.",
    "diverged": "The iterates leave for infinity.",
    "outside-domain": "A step left the domain of f or of its derivatives.",
}


class InputError(ValueError):
    def __init__(self, template: str, /, **values: object) -> None:
        super().__init__(template.format(**values))


class Result(dict):  # type: ignore[type-arg]
    """A dictionary whose keys are also attributes, like SciPy's OptimizeResult."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __dir__(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        shown = {**self, "history": f"{len(self.history)} points"} if "history" in self else self
        return "\n".join(f"{name:>11}: {value}" for name, value in shown.items())
