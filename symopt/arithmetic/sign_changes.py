"""Real roots of a polynomial with rounded coefficients, in plain Python for any float type."""

from typing import Any

_FLOAT_EPS = 2.0**-52
_MOST_STEPS = 20_000  # far above what bisection needs at the highest precision allowed


def horner(coefficients: list[Any], t: Any) -> Any:
    """The polynomial's value; coefficients go from the constant term up."""
    value = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        value = value * t + coefficient
    return value


def rounded_roots(coefficients: list[Any], eps: Any) -> list[Any]:
    """The distinct real roots in rising order. Each lies between two roots of the derivative."""
    degree = len(coefficients) - 1
    if degree < 1:
        return []
    if degree == 1:
        return [-coefficients[0] / coefficients[1]]
    slopes = [k * coefficients[k] for k in range(1, degree + 1)]
    sizes = [abs(coefficient) for coefficient in coefficients]
    # Fujiwara's bound, with room to spare.
    bound = 3 * max((sizes[k] / sizes[degree]) ** (1 / (degree - k)) for k in range(degree))
    if bound == 0:
        return [bound]
    knots = [-bound, *rounded_roots(slopes, eps), bound]
    signs = []
    for t in knots:
        value = horner(coefficients, t)
        is_noise = abs(value) <= 4 * degree * eps * horner(sizes, abs(t))
        signs.append(0 if is_noise else 1 if value > 0 else -1)
    roots = []
    for k in range(1, len(knots)):
        if signs[k - 1] * signs[k] < 0:
            roots.append(_between(coefficients, slopes, knots[k - 1], knots[k], signs[k] > 0, eps))
        elif signs[k] == 0:
            roots.append(knots[k])
    return roots


def _between(
    coefficients: list[Any], slopes: list[Any], low: Any, high: Any, rises: bool, eps: Any
) -> Any:
    """Newton's method, which bisects whenever it leaves the bracket or is slow."""
    t = low - low if low < 0 < high else (low + high) / 2
    if eps < _FLOAT_EPS:
        t = _float_estimate(coefficients, low, high, rises) or t
    last_move = high - low
    for _ in range(_MOST_STEPS):
        value, slope = horner(coefficients, t), horner(slopes, t)
        if abs(value) <= 2 * eps * abs(t * slope):
            break
        low, high = (low, t) if (value > 0) == rises else (t, high)
        following = t - value / slope if slope != 0 else low
        if not low < following < high or 2 * abs(following - t) > last_move:
            following = (low + high) / 2
        if not low < following < high:
            break
        t, last_move = following, abs(following - t)
    return t


def _float_estimate(coefficients: list[Any], low: Any, high: Any, rises: bool) -> Any:
    """A start for work at high precision, which is a hundred times slower; None if floats fail."""
    floats = [float(coefficient) for coefficient in coefficients]
    slopes = [k * floats[k] for k in range(1, len(floats))]
    t = _between(floats, slopes, float(low), float(high), rises, _FLOAT_EPS)
    return low - low + t if low < t < high else None
