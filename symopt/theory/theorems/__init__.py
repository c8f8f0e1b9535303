"""The entries, one module per topic, in the order of the book."""

from __future__ import annotations

from importlib import import_module

from symopt.theory.entry import Theorem

_MODULES = (
    *("steepest_descent", "gradient_rates", "line_searches", "optimality", "newton"),
    *("newton_rates", "self_concordance", "subproblem", "trust_region", "conjugate_gradients"),
    *("quasi_newton", "constraints"),
)

TOPICS: dict[str, list[Theorem]] = {
    topic.replace("_", "-"): [
        entry
        for entry in vars(import_module(f"{__name__}.{topic}")).values()
        if isinstance(entry, Theorem)
    ]
    for topic in _MODULES
}
THEOREMS: dict[str, Theorem] = {t.name: t for entries in TOPICS.values() for t in entries}
