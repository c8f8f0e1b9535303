"""What the experiments share: their command line, their plots and their random problems."""

import argparse
import sys
from pathlib import Path

import numpy as np
import scipy.sparse
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

BARRIER = "dot(c, x) - sum(log(b[i] - dot(A[i], x)), i=1..m)"
BOX_BARRIER = "-sum(log(1 - x[i]^2), i=1..n) - sum(log(b[i] - dot(A[i], x)), i=1..m)"


def command_line(description, seeded=True):
    parser = argparse.ArgumentParser(description=description)
    default = Path(sys.argv[0]).stem + ".png"
    parser.add_argument("--plot", default=default, help=f"the picture's file (default {default})")
    if seeded:
        parser.add_argument("--seed", type=int, default=0, help="of the random data")
    return parser


def panels(count, title):
    figure = Figure(figsize=(5.2 * count + 0.6, 4.4), layout="constrained")
    figure.suptitle(title)
    return figure, figure.subplots(1, count, squeeze=False)[0]


def plot_errors(axes, curves, label, title):
    """Each curve against the iteration, on a log scale, down to where rounding ends it."""
    for (name, values), marker in zip(curves.items(), "os^v", strict=False):
        shown = np.where(np.asarray(values) > 0, values, np.nan)
        axes.semilogy(shown, marker=marker if len(values) < 60 else None, markersize=4, label=name)
    axes.set(xlabel="iteration $k$", ylabel=label, title=title)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    axes.legend()


def errors(result, least):
    """f − p* at each iterate, and 0 where that is below the rounding error of f."""
    gaps = np.array([iterate.fun for iterate in result.history]) - least
    return np.where(gaps > 1e-14 * abs(least), gaps, 0)


def save(figure, path):
    figure.savefig(path, dpi=130)
    print(f"The plot is in {path}.")


def random_barrier(rng, m, n):
    """Data for BARRIER. x = 0 is inside the domain, but f may be unbounded below."""
    A, b, c = rng.standard_normal((m, n)), rng.uniform(0.1, 1, m), rng.standard_normal(n)
    return {"A": A, "b": b, "c": c, "m": m}


def random_box_barrier(rng, m, n, least_b=0.1):
    """Data for BOX_BARRIER, with 5 entries in each row of A."""
    columns = np.concatenate([rng.choice(n, 5, replace=False) for _ in range(m)])
    parts = (
        rng.standard_normal(5 * m),
        columns.astype(np.int32),
        np.arange(0, 5 * m + 1, 5, np.int32),
    )
    b = rng.uniform(least_b, 1, m)
    return {"A": scipy.sparse.csr_array(parts, (m, n)), "b": b, "m": m, "n": n}
