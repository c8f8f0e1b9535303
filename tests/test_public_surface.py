"""What has been released. Add to these lists; never take from them."""

from importlib import import_module

import pytest

import symopt
import symopt.theory
from symopt.methods.catalogue import METHODS

NAMES = """
    InputError Problem Solution analyze check compare derive exercise fit generate solve
    subproblem verify
"""
THEORY_NAMES = """
    THEOREMS Counterexample Report SmoothFunction Summary Theorem nonconvex_functions points
    quadratics replay self_concordant_functions spd_matrices strongly_convex_functions
    subproblems symmetric_matrices verify
"""
METHOD_NAMES = """
    steepest newton damped-newton modified-newton newton-cg cg dfp bfgs sr1 lbfgs golden
    trust-cauchy trust-dogleg trust-subspace trust-steihaug trust-exact gauss-newton lm penalty
    augmented-lagrangian
"""
METHOD_OPTIONS = """
    --method --line-search --tol --steps --step --c1 --c2 --shrink --whole-line --norm
    --unit-direction --stop-rule --epsilon --forcing --eta --beta --restart --directions --h0
    --memory --radius --max-radius --accept --shrink-below --grow-above --grow --grow-anywhere
    --hessian --b0 --scaling --damping --weight --multipliers --penalty-factor --multiplier-sign
    --interval --ratio --residuals --subject-to --vars --let -o --output --lang
"""
OPTIONS = {
    "analyze": """
        --subject-to --multiplier-sign --vars --let --param --arithmetic --format -o --output
        --lang --first-index --step-letter --decimals --all-steps --fragment --plot
    """,
    "check": METHOD_OPTIONS
    + """
        --answer --x0 --param --format --first-index --step-letter --decimals --all-steps
        --fragment
    """,
    "compare": METHOD_OPTIONS
    + """
        --x0 --arithmetic --param --format --first-index --step-letter --decimals --all-steps
        --fragment --plot --plot-kind
    """,
    "derive": """
        --at --vars --let --param --arithmetic --format -o --output --lang --first-index
        --step-letter --decimals --all-steps --fragment --plot
    """,
    "exercise": """
        --method --count --seed --key --solutions --format -o --output --lang --first-index
        --step-letter --decimals --all-steps --fragment
    """,
    "fit": """
        --x0 --vars --let --steps --decimal-mark --format -o --output --lang --decimals
        --fragment --plot
    """,
    "generate": METHOD_OPTIONS
    + """

    """,
    "sheet": """
        --format -o --output --lang --first-index --step-letter --decimals --all-steps
        --fragment
    """,
    "solve": METHOD_OPTIONS
    + """
        --x0 --param --arithmetic --exact-digits --format --first-index --step-letter --decimals
        --all-steps --fragment --plot --plot-kind --plot-iteration
    """,
    "subproblem": """
        --gradient --hessian --radius --method --tol --scaling --let --param --arithmetic
        --format -o --output --lang --first-index --step-letter --decimals --all-steps
        --fragment --plot
    """,
    "verify": """
        --list --against --examples --seed --c1 --c2 --shrink --eta --definite --tolerance
        --format -o --output --lang --all-steps --fragment
    """,
}
KEYS = {
    "solve x^2 --x0 1": "variables objective maximise method status point x f iterates hand_over",
    "derive x^2": "variables objective maximise gradient hessian step assumptions",
    "analyze x^2": "variables complete points",
    "subproblem --gradient 1 --hessian 1 --radius 2": "method d model multiplier solutions exact",
    "exercise --method cg --count 1": "exercises",
    "verify maratos": "holds reports",
}


def test_python_names():
    assert [name for name in NAMES.split() if not callable(getattr(symopt, name))] == []
    assert set(THEORY_NAMES.split()) <= set(dir(symopt.theory))
    assert set(METHOD_NAMES.split()) <= set(METHODS)


@pytest.mark.parametrize("name", OPTIONS)
def test_options(name):
    """Stored problem sheets use these as their keys, too."""
    command = import_module(f"symopt.cli.commands.{name}").command
    assert set(OPTIONS[name].split()) <= {word for each in command.params for word in each.opts}


@pytest.mark.parametrize("command", KEYS)
def test_json_keys(command, symopt_command):
    data = symopt_command(*command.split(), "--format", "json").json
    assert data["format"] == 1
    assert set(KEYS[command].split()) <= set(data)
