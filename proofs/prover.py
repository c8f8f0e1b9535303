"""Proofs for every dimension.

Vector notation is multiplied out until only simple inner products remain, and each of those
becomes one real unknown. An identity is then SymPy's to reduce to 0, and an inequality is z3's
to decide. All that a proof knows of the unknowns is what it is given, and the lemmas that it uses.
"""

from functools import reduce

import sympy
import z3

from symopt.formulas.algebra import MatrixSymbol, Operation, VectorSymbol, scalar_symbol
from symopt.formulas.expansion import expand
from symopt.theory import THEOREMS

# z3 counts its own work, so a busy machine gives the same answers.
_WORK_LIMIT = 20_000_000
PROOFS = {}


class NotProved(AssertionError):
    pass


def scalars(names):
    return [scalar_symbol(name) for name in names.split()]


def vectors(names):
    return [VectorSymbol(name) for name in names.split()]


def matrices(names):
    """Symmetric ones."""
    return [MatrixSymbol(name) for name in names.split()]


class GeneralMatrix(MatrixSymbol):
    """A matrix that need not be symmetric."""

    @property
    def transpose_symbol(self):
        return GeneralMatrix(self.name.removesuffix("ᵀ") if "ᵀ" in self.name else self.name + "ᵀ")


def equal(left, right):
    return sympy.Eq(left, right, evaluate=False)


def unequal(left, right):
    return sympy.Ne(left, right, evaluate=False)


def proves(name):
    """Make a test of the function, which is given a fresh Proof of the theorem `name`."""

    def register(argue):
        def test():
            proof = Proof()
            argue(proof)
            assert proof.steps, "the proof shows nothing"
            assert proof.lemmas == set(THEOREMS[name].lemmas), "the entry lists other lemmas"

        assert name not in PROOFS
        test.__doc__, PROOFS[name] = argue.__doc__, test
        return test

    return register


class Proof:
    def __init__(self, facts=(), parent=None):
        self.facts = list(facts)
        self.lemmas = parent.lemmas if parent else set()
        self.steps = parent.steps if parent else []

    def given(self, *hypotheses):
        self.facts += hypotheses

    def case(self, *hypotheses):
        """A part of the proof with further hypotheses, which the rest does not share."""
        return Proof([*self.facts, *hypotheses], self)

    def use(self, lemma, *arguments, **keywords):
        self.lemmas.add(lemma.__name__.replace("_", "-"))
        self.facts += lemma(*arguments, **keywords)

    def show(self, *claims):
        """Each claim follows from the facts so far, and then joins them."""
        for claim in claims:
            reals = self._setting(claim)
            example = reals.solve(z3.Not(reals.of(claim)))
            if example is not None:
                raise NotProved(f"{claim} fails for {example}")
            self.steps.append(claim)
            self.facts.append(claim)

    def identity(self, left, right):
        """The two scalars or vectors are equal wherever the facts let them be written down."""
        self._setting(*_denominators(left - right))
        collected = {}
        for term in sympy.Add.make_args(expand(left - right)):
            factors, word = term.args_cnc()
            collected.setdefault(tuple(word), []).append(sympy.Mul(*factors))
        for word, terms in collected.items():
            total = sympy.Add(*terms)
            masks = {node: sympy.Dummy() for node in total.atoms(Operation)}
            if sympy.cancel(sympy.together(total.xreplace(masks))) != 0:
                raise NotProved(f"{left} − ({right}) leaves {total} times {word or 1}")
        self.steps.append(left)

    def _setting(self, *others):
        """The facts in z3, once they are known to be satisfiable, and to guard every division."""
        reals = _Reals()
        for fact in self.facts:
            reals.guard(fact)
            reals.facts.append(reals.of(fact))
        for other in others:
            reals.guard(other)
        if reals.solve() is None:
            raise NotProved("the hypotheses contradict each other")
        return reals


def _denominators(expression):
    """As written, since multiplying out may cancel one."""
    powers = sorted(sympy.S(expression).atoms(sympy.Pow), key=sympy.count_ops)
    return [p for p in powers if p.is_commutative and (p.exp.is_negative or not p.exp.is_Integer)]


class _Reals:
    def __init__(self):
        self.facts, self.unknowns, self.guarded = [], {}, set()

    def solve(self, *more):
        solver = z3.SolverFor("QF_NRA")
        solver.set("rlimit", _WORK_LIMIT)
        solver.add(*self.facts, *more)
        answer = solver.check()
        if answer == z3.unknown:
            raise RuntimeError(f"z3 could not decide {more}")
        return solver.model() if answer == z3.sat else None

    def guard(self, expression):
        """No denominator can be 0, and no radicand negative, given the facts before this one."""
        for power in (*_denominators(expression), *_denominators(expand(expression))):
            if power not in self.guarded:
                base = self.of(power.base)
                bad = [base == 0] * power.exp.is_negative + [base < 0] * (not power.exp.is_Integer)
                if self.solve(z3.Or(*bad)) is not None:
                    raise NotProved(f"nothing guards {power}")
                self.guarded.add(power)

    def of(self, expression):
        return self._term(expand(sympy.S(expression)))

    def _term(self, node):
        if node in (sympy.true, sympy.false):
            return z3.BoolVal(bool(node))
        if node.is_Rational:
            return z3.Q(node.p, node.q)
        if node.is_Symbol or isinstance(node, Operation):
            assert node.is_commutative, f"{node} is no scalar"
            return self.unknowns.setdefault(node, z3.Real(f"{node}#{len(self.unknowns)}"))
        if node.is_Pow:
            return self._power(node)
        return reduce(_COMBINE[type(node)], map(self._term, node.args), *_START.get(type(node), ()))

    def _power(self, node):
        base = self._term(node.base)
        if not node.exp.is_Integer:
            assert node.exp.q == 2
            key = "root", node.base
            if key not in self.unknowns:
                root = self.unknowns[key] = z3.Real(f"√({node.base})")
                # Conditional, so that a root can never smuggle in that its radicand is positive.
                self.facts.append(z3.Implies(base >= 0, z3.And(root >= 0, root * root == base)))
            base = self.unknowns[key]
        power = z3.Product([base] * abs(node.exp.p))
        return power if node.exp > 0 else 1 / power


_COMBINE = {
    sympy.Add: lambda a, b: a + b,
    sympy.Mul: lambda a, b: a * b,
    sympy.Min: lambda a, b: z3.If(a < b, a, b),
    sympy.Max: lambda a, b: z3.If(a > b, a, b),
    sympy.Abs: lambda _, a: z3.If(a < 0, -a, a),
    sympy.Not: lambda _, a: z3.Not(a),
    sympy.And: z3.And,
    sympy.Or: z3.Or,
    sympy.Implies: z3.Implies,
    sympy.Eq: lambda a, b: a == b,
    sympy.Ne: lambda a, b: a != b,
    sympy.Lt: lambda a, b: a < b,
    sympy.Le: lambda a, b: a <= b,
    sympy.Gt: lambda a, b: a > b,
    sympy.Ge: lambda a, b: a >= b,
}
_START = {sympy.Abs: (None,), sympy.Not: (None,)}
