"""Correct float implementations, as users write them. Each keyword plants one realistic bug."""

import numpy as np
from numpy.linalg import norm
from scipy import optimize


def cauchy(g, B, radius, *, bug=None):
    curvature = g @ B @ g
    power = 2 if bug == "squared-norm" else 3
    if bug == "dropped-curvature-test":
        tau = min(norm(g) ** 3 / (radius * curvature), 1) if curvature else 1
    elif curvature <= 0 or bug == "always-to-boundary":
        tau = 1
    else:
        tau = norm(g) ** power / (radius * curvature)
        tau = tau if bug == "ignored-radius" else min(tau, 1)
    return (1 if bug == "wrong-sign" else -1) * tau * radius * g / norm(g)


def to_boundary(z, p, radius, sign=1):
    a, b, c = p @ p, 2 * z @ p, z @ z - radius**2
    return z + (-b + sign * np.sqrt(max(b * b - 4 * a * c, 0))) / (2 * a) * p


def dogleg(g, B, radius, *, bug=None):
    full = -np.linalg.inv(B) @ g
    if norm(full) <= radius:
        return full
    if bug == "clipped-newton":
        return full * radius / norm(full)
    corner = -(g @ g) / (g @ B @ g) * g
    if norm(corner) >= radius:
        return corner * radius / norm(corner)
    return to_boundary(corner, full - corner, radius, -1 if bug == "other-root" else 1)


def steihaug(g, B, radius, *, bug=None):
    z, r, p = np.zeros_like(g), g, -g
    for _ in range(2 * len(g)):
        curvature = p @ B @ p
        if curvature <= 0 and bug != "dropped-curvature-test":
            return z if bug == "stops-at-negative-curvature" else to_boundary(z, p, radius)
        step = (r @ r) / curvature
        if norm(z + step * p) >= radius:
            return to_boundary(z, p, radius)
        z, last, r = z + step * p, r, r + step * B @ p
        if norm(r) <= 1e-10 * norm(g):
            break
        p = -r + (r @ r) / (last @ last) * p
    return z


def exact_subproblem(g, B, radius, *, bug=None):
    """Bisection on the multiplier, in the eigenvectors of B."""
    values, vectors = np.linalg.eigh(B)
    h = vectors.T @ g
    if values[0] > 0 and norm(h / values) <= radius:
        return -vectors @ (h / values)
    floor = 0 if bug == "multiplier-from-zero" else max(0, -values[0])
    shifted, low, high = values + floor, 0.0, norm(g) / radius + abs(values).max() + 1e-300
    for _ in range(200):
        middle = (low + high) / 2
        low, high = (middle, high) if norm(h / (shifted + middle)) > radius else (low, middle)
    d = np.nan_to_num(-h / (shifted + high))
    if values[0] < 0 and bug != "missed-hard-case":
        d[0] = np.copysign(np.sqrt(max(radius**2 - d[1:] @ d[1:], 0)), d[0])
    return vectors @ d


def backtracking(fun, jac, x, d, c1=1e-4, shrink=0.5, *, bug=None):
    t, value, slope = 1.0, fun(x), jac(x) @ d
    slope = {"wrong-sign": -slope, "any-decrease": 0}.get(bug, slope)
    while not fun(x + t * d) <= value + c1 * t * slope:
        t *= shrink
        if bug == "shrinks-once":
            break
    return t * shrink if bug == "one-shrink-too-many" else t


def wolfe(fun, jac, x, d, c1=1e-4, c2=0.9, *, bug=None):
    low, high, t, value, slope = 0, np.inf, 1.0, fun(x), jac(x) @ d
    for _ in range(100):
        if not fun(x + t * d) <= value + c1 * t * slope:
            high = t
        elif jac(x + t * d) @ d < c2 * slope and bug != "dropped-curvature-test":
            low = t
        else:
            break
        t = (low + high) / 2 if high < np.inf else 2 * t
    return t


def by_values(fun, jac, x, d):
    """Brent's method, which from values alone finds t to half the digits."""
    return optimize.minimize_scalar(lambda t: fun(x + t * d), bracket=(0, 1e-6)).x


def by_slopes(fun, jac, x, d, *, bug=None):
    high = 1.0 if bug == "only-up-to-one" else 1e-6
    while jac(x + high * d) @ d < 0:
        if bug == "only-up-to-one":
            return high
        high *= 2
    return optimize.brentq(lambda t: jac(x + t * d) @ d, 0, high, xtol=1e-300, disp=False)


def bfgs(H, s, y, *, bug=None):
    s, y = (y, s) if bug == "s-and-y-swapped" else (s, y)
    rho = 1 / (s @ y)
    left = np.eye(len(s)) - rho * np.outer(s, y)
    right = left if bug == "missing-transpose" else left.T
    last = {"dropped-term": 0, "wrong-sign": -1}.get(bug, 1)
    return left @ H @ right + last * rho * np.outer(s, s)


def dfp(H, s, y, *, bug=None):
    product = H * y if bug == "elementwise-product" else np.outer(H @ y, y)
    return H + np.outer(s, s) / (s @ y) - product @ H / (y @ H @ y)


def sr1(H, s, y):
    v = s - H @ y
    return H + np.outer(v, v) / (v @ y)


def _descend(fun, x, jac, direction, search, steps):
    points = [x]
    while len(points) <= steps and norm(jac(x)) > 1e-7:
        d = direction(x)
        x = x + search(fun, jac, x, d) * d
        points.append(x)
    return points


def steepest(fun, x0, jac, hess, search=by_slopes, *, bug=None):
    search = (lambda *line: 0.9 * by_slopes(*line)) if bug == "short-steps" else search
    return _descend(fun, x0, jac, lambda x: -jac(x), search, 10)


def newton(fun, x0, jac, hess, search=lambda *_: 1, *, bug=None):
    def direction(x):
        H = hess(x0 if bug == "stale-hessian" else x)
        if bug == "regularised":
            H = H + 1e-3 * np.eye(len(x))
        return -jac(x) / np.diag(H) if bug == "diagonal-only" else -np.linalg.solve(H, jac(x))

    return _descend(fun, x0, jac, direction, search, 40)


def modified_newton(fun, x0, jac, hess):
    def shifted(x):
        H = hess(x)
        return H + max(0, 0.1 - np.linalg.eigvalsh(H)[0]) * np.eye(len(x))

    return newton(fun, x0, jac, shifted, backtracking)


def newton_cg(fun, x0, jac, hess):
    def direction(x):
        g, H = jac(x), hess(x)
        z, r, p = 0 * g, g, -g
        while norm(r) > norm(g) / 2:
            step = (r @ r) / (p @ H @ p)
            z, last, r = z + step * p, r, r + step * H @ p
            p = -r + (r @ r) / (last @ last) * p
        return z

    return _descend(fun, x0, jac, direction, lambda *_: 1, 30)


def conjugate_gradients(fun, x0, jac, hess, search=by_slopes, *, bug=None):
    last = []

    def direction(x):
        g = jac(x)
        beta = (g @ g) / (last[0] @ last[0]) if last else 0
        beta = np.sqrt(beta) if bug == "unsquared-beta" else beta
        last[:] = g, -g + beta * (last[1] if last else 0)
        return last[1]

    return _descend(fun, x0, jac, direction, search, 6)


def quasi_newton(fun, x0, jac, hess, search=by_slopes, *, bug=None):
    H, last = np.eye(len(x0)), None

    def direction(x):
        nonlocal H, last
        if last is not None:
            H = bfgs(H, x - last, jac(x) - jac(x if bug == "stale-gradient" else last))
        last = x
        return -H @ jac(x)

    return _descend(fun, x0, jac, direction, search, 6)


def trust_region(fun, x, jac, hess, *, bug=None):
    points, radius = [x], 1.0
    while len(points) < 200 and norm(g := jac(x)) > 1e-6:
        d = steihaug(g, hess(x), radius)
        ratio = (fun(x) - fun(x + d)) / -(g @ d + d @ hess(x) @ d / 2)
        if ratio < 0.25 and bug != "never-shrinks":
            radius /= 4
        elif ratio > 0.75:
            radius *= 2
        x = x + d if ratio > 0.1 or bug == "accepts-every-step" else x
        points.append(x)
    return points
