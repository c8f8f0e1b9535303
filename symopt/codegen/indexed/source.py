"""Writes the class `Objective` for a problem in index notation."""

from __future__ import annotations

from itertools import combinations_with_replacement
from typing import Any

from symopt.calculus.problem import MOST_VARIABLES, Problem
from symopt.codegen.indexed.derivation import Curvature, Derivation
from symopt.codegen.indexed.notation import NotVectorised
from symopt.codegen.indexed.objective import IndexedObjective, Residual, not_a_system
from symopt.codegen.indexed.program import library_names
from symopt.codegen.indexed.spaces import MOST_ROWS
from symopt.codegen.indexed.structure import empty_hessian
from symopt.codegen.objective_code import ObjectiveCode
from symopt.codegen.writer import indented
from symopt.codegen.written_out import WrittenOut
from symopt.errors import InputError
from symopt.notation.meaning import too_large_to_expand

FEW_VARIABLES = 12  # up to these sizes, written-out scalars are faster than NumPy's calls
FEW_TERMS = 150
MOST_QR_WORK = 2 * 10**8  # multiplications in a dense least-squares step


def objective_code(problem: Problem, *, fits: bool = False) -> ObjectiveCode | None:
    """None where the problem is better, or can only be, written out as scalars."""
    size = problem._statement.size
    if size > MOST_ROWS:
        raise InputError(
            "there are {count} variables, and the limit is {limit}", count=size, limit=MOST_ROWS
        )
    if problem._constraints and size > MOST_VARIABLES:
        raise InputError(
            "a problem with constraints has at most {limit} variables; "
            "write them into the objective as a penalty or a barrier",
            limit=MOST_VARIABLES,
        )
    try:
        objective = IndexedObjective(problem)
        code = vectorised(objective, fits=fits)
    except NotVectorised as obstacle:
        error = InputError("this cannot be vectorised, and the problem is too large to write out")
        return _fall_back(problem, error.at(*obstacle.place) if obstacle.place[0] else error)
    except InputError as error:
        return _fall_back(problem, error)
    rows = objective.lowering.spaces.rows
    terms = rows + sum(each.size for each in objective.names.data.values())
    if terms <= FEW_TERMS and size <= (FEW_VARIABLES if rows else MOST_VARIABLES):
        return None
    return _with_constraints(code, problem) if problem._constraints else code


def _fall_back(problem: Problem, error: InputError) -> ObjectiveCode | None:
    """The written-out form reads all that this one does, and reports errors by their place."""
    if problem._statement.size > MOST_VARIABLES:
        raise error from None
    try:
        _ = problem.function
    except InputError as other:
        raise (error if other.template == too_large_to_expand().template else other) from None
    return None


def vectorised(objective: IndexedObjective, *, fits: bool = False) -> ObjectiveCode:
    lowering, program = objective.lowering, objective.lowering.program
    violations = objective.violations()
    for count in violations:
        program.do("require({} == 0)", lowering.lower(count, lowering.spaces.root))
    value = lowering.lower(objective.expression, lowering.spaces.root)
    program.do('yield "value", checked({})', value)
    residuals = objective.residuals() if fits else []
    derivation = Derivation(lowering, value)
    derivation.write_gradient()
    program.do('yield "gradient", checked(g)')
    if fits:
        _write_residuals(derivation, residuals or [(0.0, lowering.spaces.root)])
    terms = derivation.curvatures()
    derivation.write_hessian(terms, empty_hessian(derivation, terms))
    program.do('yield "hessian", H')
    quadratic = not violations and derivation.is_quadratic(terms)
    if objective.is_system and not quadratic:
        raise not_a_system()
    once, each = program.source()
    lines = [
        *once,
        *[""] * (2 if once else 0),
        "class Objective(Staged):",
        "    def stages(self, x):",
    ]
    source = "\n".join([*lines, *indented(each, 2)])
    return ObjectiveCode(source, library_names(source), program.data, quadratic)


def _write_residuals(derivation: Derivation, residuals: list[Residual]) -> None:
    program, n = derivation.program, derivation.n
    columns = [program.spread(value, space.size) for value, space in residuals]
    listed = ", ".join(["{}"] * len(columns))
    program.do(f'yield "residuals", checked(np.concatenate([{listed}]))', *columns)
    blocks, normal = "", []
    arguments: list[Any] = []
    for value, space in residuals:
        template, values = derivation.parts(value)
        blocks += f", ({space.size}{template or ','})"
        arguments += values
        leaves = sorted((leaf for leaf, _ in derivation.partials(value)), key=lambda u: u.is_array)
        normal += [Curvature(1.0, *pair) for pair in combinations_with_replacement(leaves, 2)]
    rows = sum(space.size for _, space in residuals)
    if rows * n * n <= MOST_QR_WORK or n <= FEW_VARIABLES:
        program.do(f'yield "jacobian", dense_jacobian({n}{blocks})', *arguments)
    else:
        empty = empty_hessian(derivation, normal)
        program.do(f'yield "jacobian", LargeJacobian({empty}{blocks})', *arguments)


def _with_constraints(code: ObjectiveCode, problem: Problem) -> ObjectiveCode:
    """The objective may have any amount of data; the constraints are written out."""
    written = WrittenOut(problem._symbols, unrolled=False)
    whole = written.with_constraints([code.source], [c.function for c in problem.constraints])
    needs, data = [*code.needs, *whole.needs], {**code.data, **whole.data}
    return ObjectiveCode(whole.source, needs, data, code.quadratic)
