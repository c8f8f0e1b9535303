"""Where backtracking ends: an argument that two chapters need."""

from proofs import lemmas
from proofs.prover import scalars, vectors
from symopt.formulas.descent import slope_along, steepest_direction
from symopt.formulas.searches import armijo_bound, shrunk_step
from symopt.theory import bounds

(g,) = vectors("g")
f, M, c1, shrink = scalars("f M c1 shrink")


def show_backtracking_floor(proof):
    """Along −g the first trial is above the floor, and so is the one after any that fails."""
    trial, tried = scalars("trial tried")
    d, floor = steepest_direction.of(g), bounds.backtracking_floor.of(shrink, M)
    proof.show(floor <= 1)
    failed = proof.case(trial > 0, tried > armijo_bound.of(f, c1, trial, slope_along.of(g, d)))
    failed.use(lemmas.taylor_upper, f, tried, g, trial * d, M)
    failed.show(trial > 1 / M, shrunk_step.of(trial, shrink) >= floor)
    return floor
