"""How fast a run converges, on a log scale, beside the theorem's bound."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import mpmath
import numpy as np
from matplotlib.ticker import FuncFormatter, MaxNLocator

from symopt.arithmetic import linear
from symopt.arithmetic.system import HAND_OVER_DIGITS, Arithmetic
from symopt.explain import maths
from symopt.explain.plain import plain
from symopt.explain.plots.canvas import COLOURS, INK, MARKS, Sketch
from symopt.explain.plots.path import names_of

if TYPE_CHECKING:
    from symopt.driver.compare import Contest
    from symopt.driver.solution import Solution

_MOST_MARKS = 26
_ROUNDING_ERRORS = 4  # a smaller difference is noise

Series = list[float]  # powers of ten: −∞ for 0, and NaN where the value is unknown


def _numbers(solution: Solution) -> Arithmetic:
    """Floats that neither underflow nor lose any digit of the run."""
    return Arithmetic(max(HAND_OVER_DIGITS, solution._run.arithmetic.rounded.digits) + 10)


def _power(number: Any) -> float:
    if number is None:
        return math.nan
    return float(mpmath.log10(abs(number.arithmetic.rounded.convert(number.value))))


def _value_errors(solution: Solution) -> Series:
    numbers, ending = _numbers(solution), solution._ending
    best, errors = numbers.adopt(solution._own_sign(ending.f)), []
    for value in solution._run.column("f"):
        error = abs(numbers.adopt(value) - best)
        noise = numbers.adopt(value.roundoff) + numbers.adopt(ending.f.roundoff) + error.roundoff
        errors.append(_power(error) if error > _ROUNDING_ERRORS * noise * abs(best) else math.nan)
    return [*errors[:-1], -math.inf] if ending.reached else errors


def _measure(solution: Solution) -> tuple[str, Series]:
    """What the stopping test looks at, with its wording key."""
    numbers, facts = _numbers(solution), [each.facts for each in solution._run.record.iterations]
    if solution.problem.constraints:
        return "plot.violation", [_power(each.get("violation")) for each in facts]
    if "interval" in facts[0]:
        ends = (map(numbers.adopt, each["interval"]) for each in facts)
        return "plot.interval-length", [_power(b - a) for a, b in ends]
    sizes = (
        None if g is None else linear.norm(numbers.adopt(g))
        for g in solution._run.column("gradient")
    )
    return "plot.gradient-norm", list(map(_power, sizes))


def _draw(
    sketch: Sketch, curves: list[tuple[str, Series]], bound: tuple[str, Series] | None
) -> None:
    axes, first = sketch.axes, sketch.story.style.first_index
    finite = [value for _, series in curves for value in series if math.isfinite(value)] or [0]
    low, high = math.floor(min(finite) - 0.1), math.ceil(max(finite) + 0.1)
    has_zero = any(-math.inf in series for _, series in curves)
    floor = low - 0.15 * (high - low)  # 0 has a place of its own, below the scale
    for index, (label, series) in enumerate(curves):
        steps, values = np.arange(len(series)) + first, np.array(series)
        look = {"color": COLOURS[index % len(COLOURS)], "marker": MARKS[index % len(MARKS)]}
        every = -(-len(series) // _MOST_MARKS)
        axes.plot(steps, values, label=label, markevery=every, **look)
        for k in np.flatnonzero(values == -math.inf):
            near = slice(max(0, k - 1), k + 1)
            axes.plot(steps[near], np.maximum(values[near], floor), ls=":", **look)
    if bound is not None:
        axes.plot(np.arange(len(bound[1])) + first, bound[1], "--", c=INK, lw=1.1, label=bound[0])
    ticks = [t for t in MaxNLocator(6, integer=True).tick_values(low, high) if low <= t <= high]
    axes.set_yticks([floor, *ticks] if has_zero else ticks)
    axes.yaxis.set_major_formatter(
        FuncFormatter(lambda t, _: _power_of_ten(t) if t >= low else "0")
    )
    axes.set_ylim(floor - 0.05 * (high - low) if has_zero else low, high)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    axes.grid(color="#e3e8ee")
    axes.set_xlabel(sketch.words("plot.iteration"))
    axes.set_title(sketch.words("plot.title.convergence"))


def _power_of_ten(exponent: float) -> str:
    return plain(maths.raised(maths.number(10), maths.number(round(exponent))))


def _bound(solution: Solution, errors: Series, sketch: Sketch) -> tuple[str, Series] | None:
    """The bound that the answer's checks state. Away from a quadratic it is only a slope."""
    for note in solution._checks:
        if note.key == "rate-bound" and math.isfinite(_power(c := note.data["call"].value)):
            line = [errors[0] + k * _power(c) for k in range(len(errors))]
            key = "plot.bound" if note.data["quadratic"] else "plot.limit-bound"
            return sketch.words(key, c=sketch.value(c)), line
    return None


def draw_convergence(solution: Solution, sketch: Sketch) -> None:
    key, sizes = _measure(solution)
    curves, bound = [(sketch.words(key), sizes)], None
    if solution._ending.x is not None and solution._ending.f is not None:
        errors = _value_errors(solution)
        curves.insert(0, (sketch.symbol("|f(x^{(k)}) − f(x^*)|"), errors))
        bound = _bound(solution, errors, sketch)
    if radii := solution._run.column("radius"):
        curves.append((sketch.words("plot.radius"), list(map(_power, radii))))
    _draw(sketch, curves, bound)


def draw_race(contest: Contest, sketch: Sketch) -> None:
    keys, series = zip(*map(_measure, contest.solutions), strict=True)
    _draw(sketch, list(zip(names_of(contest, sketch), series, strict=True)), None)
    sketch.axes.set_ylabel(", ".join(map(sketch.words, dict.fromkeys(keys))))
