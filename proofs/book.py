"""What every chapter does for its theorems: run the Hypothesis test, and refute a false variant."""

from collections.abc import Callable
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field

import pytest
from sympy import Rational

from proofs.prover import PROOFS, NotProved
from symopt.theory import THEOREMS, verify
from symopt.theory.examine import Subject, examine
from symopt.theory.theorems import TOPICS


@contextmanager
def changed(formula, change):
    """The formula object itself computes `change(expression, *arguments)`, wherever it is used."""
    before = formula.expression
    object.__setattr__(formula, "expression", change(before, *formula.arguments))
    try:
        yield
    finally:
        object.__setattr__(formula, "expression", before)


@dataclass
class Variant:
    """A false form of a theorem: formulas changed, other code replaced, or other inputs.

    With `breaks_proof`, the changed formulas must also bring the theorem's proof down.
    """

    why: str
    formulas: dict = field(default_factory=dict)
    patch: tuple = ()
    inputs: Callable | None = None
    breaks_proof: bool = False

    @contextmanager
    def applied(self):
        with ExitStack() as stack:
            for formula, change in self.formulas.items():
                stack.enter_context(changed(formula, change))
            if self.patch:
                stack.enter_context(pytest.MonkeyPatch.context()).setattr(*self.patch)
            yield


def chapter(topic, variants):
    """The chapter's three tests. `variants` must have one for each theorem of the topic."""
    names = [theorem.name for theorem in TOPICS[topic]]
    assert sorted(variants) == sorted(names)

    @pytest.mark.parametrize("name", names)
    def holds(name):
        report = verify(name)
        report.check()
        assert (name in PROOFS) == (THEOREMS[name].proof != "none")

    @pytest.mark.parametrize("name", names)
    def false_variant_is_refuted(name):
        variant, theorem = variants[name], THEOREMS[name]
        cases = theorem.cases(None)
        if variant.inputs:
            cases = {
                case: each.map(lambda e: e | variant.inputs(e)) for case, each in cases.items()
            }
        with variant.applied():
            report = examine(theorem, cases, theorem.examples, 0, Subject(), shrinks=0)
        assert report.verdict == "refuted", variant.why
        assert report.counterexample.kind == "relation", report.render()

    @pytest.mark.parametrize("name", [name for name in names if variants[name].breaks_proof])
    def changed_formula_breaks_the_proof(name):
        with variants[name].applied(), pytest.raises(NotProved):
            PROOFS[name]()

    any_breaks = any(variant.breaks_proof for variant in variants.values())
    return holds, false_variant_is_refuted, changed_formula_breaks_the_proof if any_breaks else None


def times(factor):
    """A change of a formula by a factor, given as a fraction in text."""
    return lambda expression, *_: Rational(factor) * expression
