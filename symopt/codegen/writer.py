"""Terms as Python statements. A term that is used twice is computed once, under a name."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import count

from symopt.codegen.terms import Term, Value, operands, reached

Text = tuple[str, int]  # source, and how tightly it binds

_CHOICE, _LOGIC, _TEST, _SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(8)
_INFIX = {
    **dict.fromkeys(("and", "or"), _LOGIC),
    **dict.fromkeys(("<", "<=", ">", ">=", "==", "!="), _TEST),
    **dict.fromkeys(("+", "-"), _SUM),
    **dict.fromkeys(("*", "/", "@"), _PRODUCT),
}
_NUMPY_NAMES = {
    **{name: f"np.{name}" for name in ("exp", "log", "sqrt", "sign", "logical_not")},
    **{name: f"np.{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"a{name}": f"np.arc{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    "max": "np.maximum",
    "min": "np.minimum",
    "pow": "np.power",
    "and": "np.logical_and",
    "or": "np.logical_or",
    "power": "array_power",
    "log_of_base": "array_log_of_base",
}
_LONGEST_EXPRESSION = 44  # a longer one gets a name, which keeps lines short
_WIDTH = 88


def wrapped(opening: str, items: Sequence[str], closing: str) -> list[str]:
    """A bracketed list, on as many lines as it needs."""
    line = opening + ", ".join(items) + ("," if len(items) == 1 and opening[-1] == "(" else "")
    if len(line + closing) <= _WIDTH:
        return [line + closing]
    lines = [opening, "   "]
    for item in items:
        if len(lines[-1]) + len(item) > _WIDTH - 2 and lines[-1].strip():
            lines.append("   ")
        lines[-1] += f" {item},"
    return [*lines, closing]


def unpacking(names: Sequence[str], whole: str) -> list[str]:
    lines = wrapped("(", names, f") = {whole}")
    return [f"{', '.join(names)} = {whole}"] if len(lines) == 1 and len(names) > 1 else lines


def indented(lines: Iterable[str], depth: int = 1) -> list[str]:
    return ["    " * depth + line if line else line for line in lines]


class Writer:
    """The body of one function. `roots` is everything that it will be asked to show.

    `named` holds the terms that already have a name there, and `calls` collects the functions used.
    """

    def __init__(
        self, roots: Iterable[Value], named: Mapping[Term, str] | None = None, prefix: str = "v"
    ) -> None:
        self.lines: list[str] = []
        self.calls: set[str] = set()
        self._texts: dict[Term, Text] = {t: (name, _ATOM) for t, name in (named or {}).items()}
        self._names = (f"{prefix}{number}" for number in count(1))
        self._uses = Counter(root for root in roots if type(root) is Term)
        for term in reached(list(self._uses), self._texts):
            if term not in self._texts:
                self._uses.update(
                    operands(term) * (2 if _is_square(term) or _is_pair_extreme(term) else 1)
                )

    def show(self, value: Value) -> str:
        """The value's source. The statements that it relies on are added to `lines`."""
        for term in reached([value], self._texts, into_cases=False):
            if term in self._texts:
                continue
            if term.op == "entry":
                self._unpack(term)
                continue
            text, _ = self._texts[term] = self._render(term, self._texts)
            if term.op != "input" and (self._uses[term] > 1 or len(text) > _LONGEST_EXPRESSION):
                self._texts[term] = self._assign(text), _ATOM
        return self._operand(value, self._texts, _CHOICE)

    def name(self, value: Value) -> str:
        """Like `show`, but the source is a name or a number."""
        text = self.show(value)
        if type(value) is Term and not text.isidentifier():
            text = self._assign(text)
            self._texts[value] = text, _ATOM
        return text

    def _assign(self, text: str) -> str:
        name = next(self._names)
        self.lines.append(f"{name} = {text}")
        return name

    def _unpack(self, entry: Term) -> None:
        whole, _, size = entry.args
        stem = self.name(whole)
        names = []
        for index, each in enumerate(entry.graph.entries(whole, size)):
            names.append(f"{stem}_{index + 1}" if each in self._uses else "_")
            self._texts[each] = names[-1], _ATOM
        self.lines += unpacking(names, stem)

    def _operand(self, value: Value, scope: dict[Term, Text], least: int) -> str:
        if type(value) is not Term:
            text, strength = repr(value), _SIGN if value < 0 else _ATOM
        elif value in scope:
            text, strength = scope[value]
        else:  # inside a case, where no statement can go
            text, strength = self._render(value, scope)
            if self._uses[value] > 1 and value.op not in ("input", "entry"):
                name = next(self._names)
                scope[value] = name, _ATOM
                return f"({name} := {text})"
        return text if strength >= least else f"({text})"

    def _case(self, value: Value, scope: dict[Term, Text]) -> str:
        return self._operand(value, dict(scope), _TEST)

    def _render(self, term: Term, scope: dict[Term, Text]) -> Text:
        op, args = term.op, term.args

        def operand(index: int, least: int = _CHOICE) -> str:
            return self._operand(args[index], scope, least)

        if op == "input":
            return args[0], _ATOM
        if op == "entry":
            return f"{operand(0, _ATOM)}[{args[1]}]", _ATOM
        if op == "held":
            return operand(0, _ATOM), _ATOM
        if op == "neg":
            return f"-{operand(0, _SIGN)}", _SIGN
        if op == "total":
            return f"float({operand(0, _ATOM)}.sum())", _ATOM
        if op == "dot":
            return f"float({operand(0, _ATOM)}.dot({operand(1)}))", _ATOM
        if op == "tuple":
            return f"({', '.join(map(operand, range(len(args))))}{',' * (len(args) == 1)})", _ATOM
        if op == "if":
            test, then, otherwise = operand(0, _LOGIC), *(self._case(a, scope) for a in args[1:])
            if not term.is_array:
                return f"{then} if {test} else {otherwise}", _CHOICE
            self.calls.add("by_cases")
            return f"by_cases({test}, lambda: {then}, lambda: {otherwise})", _ATOM
        if _is_square(term):
            return f"{operand(0, _SIGN)} * {operand(0, _SIGN)}", _PRODUCT
        if _is_pair_extreme(term):
            a, b = operand(0, _SUM), operand(1, _SUM)
            if all(
                text.isidentifier() or (text[0].isdigit() and " " not in text) for text in (a, b)
            ):
                return f"{b} if {b} {'>' if op == 'max' else '<'} {a} else {a}", _CHOICE
            return f"{op}({a}, {b})", _ATOM
        if op == "**":
            return f"{operand(0, _ATOM)} ** {int(args[1])}", _POWER
        name = _NUMPY_NAMES.get(op, op) if term.is_array else "power" if op == "pow" else op
        if name in ("and", "or"):
            return f"{operand(0, _TEST)} {op} {self._case(args[1], scope)}", _LOGIC
        if name in _INFIX:
            return f"{operand(0, _INFIX[op])} {op} {operand(1, _INFIX[op] + 1)}", _INFIX[op]
        self.calls.add(name)
        return f"{name}({', '.join(map(operand, range(len(args))))})", _ATOM


def _is_pair_extreme(term: Term) -> bool:
    """A comparison is several times as fast as `max` or `min`."""
    return term.op in ("max", "min") and len(term.args) == 2 and not term.is_array


def _is_square(term: Term) -> bool:
    """A product is twice as fast as `**`."""
    return term.op == "**" and term.args[1] == 2
