"""The grammar, and the tree that it builds. Users' text is only ever parsed, never executed."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

import lark

from symopt.errors import InputError
from symopt.notation.pitfalls import refuse_pitfalls
from symopt.notation.tokens import Token, tokenise

DEEPEST_TREE = 100

# A written and an implied product bind alike, from the left: 1/2x^2 is (1/2)·x².
# A function without brackets takes the numbers and names that follow it: sin 2x cos y.
_GRAMMAR = """
start: rows
rows: row (_ROW row)* _ROW?
row: relation (_COMMA relation)*
?relation: span (RELATION span)*
?span: add (_TO add)?
?add: multiply (SIGN multiply)*
?multiply: signed (TIMES signed | tight)*
?signed: tight | SIGN signed -> negate
?tight: power | bare | big_sum
?power: postfix (_POWER exponent)?
?exponent: power | bare | SIGN exponent -> negate
?postfix: atom
    | postfix TRANSPOSE -> transpose
    | postfix _INDEX row _END_SQUARE -> index
    | postfix _SUB script -> subscript
?atom: simple | list | enclosed | call
?simple: NUMBER -> number | NAME -> name
list: _OPEN rows _CLOSE | _SQUARE rows _END_SQUARE
?script: simple | _BRACE relation _END_BRACE
?enclosed: _BRACE add _END_BRACE
    | _BAR add _END_BAR -> absolute
    | _NORM add _END_NORM -> norm
    | FRAC script script -> fraction
    | RADICAL atom -> radical
    | ROOT _SQUARE add _END_SQUARE script -> root
call: CALL base? raised? (_OPEN row _CLOSE | _SQUARE row _END_SQUARE)
bare: FUNCTION base? raised? argument
base: _SUB script
raised: _POWER script | _POWER SIGN script
?argument: run | bare | big_sum | SIGN argument -> negate
run: (item | enclosed | call) item*
?item: word (_POWER exponent)? -> power
?word: simple | word _INDEX row _END_SQUARE -> index | word _SUB script -> subscript
big_sum: SUM _SUB script _POWER script multiply
%declare NUMBER NAME SIGN TIMES RELATION TRANSPOSE FUNCTION CALL RADICAL ROOT FRAC SUM
%declare _POWER _COMMA _ROW _SUB _TO _OPEN _CLOSE _SQUARE _INDEX _END_SQUARE
%declare _BRACE _END_BRACE _BAR _END_BAR _NORM _END_NORM
"""


@dataclass(frozen=True)
class Node:
    """One construct of a formula.

    | kind      | text                          | children                    |
    | number    | its digits                    |                             |
    | name      | the name                      |                             |
    | add       | + or - for each term          | terms                       |
    | multiply  | * or / for each factor        | factors                     |
    | power     |                               | base, exponent              |
    | transpose |                               | operand                     |
    | index     | "_" if written as a subscript | operand, one or two indices |
    | call      | the function                  | arguments                   |
    | sum       | the index name                | term, first, last           |
    | list      |                               | entries; rows are lists     |
    | relation  | the signs, joined by spaces   | sides                       |
    | span      |                               | first, last                 |
    """

    kind: str
    text: str
    children: tuple[Node, ...]
    position: int

    def walk(self) -> Iterator[Node]:
        yield self
        for child in self.children:
            yield from child.walk()


def _node(kind: str, text: str, *children: Node) -> Node:
    return Node(kind, text, children, children[0].position)


def _number(digits: str, beside: Node) -> Node:
    return Node("number", digits, (), beside.position)


def _split(parts: tuple[Any, ...], implied: str) -> tuple[list[str], list[Node]]:
    """The operators and the operands of a chain, with one operator before each operand."""
    signs, operands = [], []
    sign = implied
    for part in parts:
        if isinstance(part, Node):
            signs.append(sign)
            operands.append(part)
        sign = implied if isinstance(part, Node) else str(part)
    return signs, operands


def _summation(term: Node, binding: Node, *last: Node) -> Node | None:
    if binding.kind != "relation" or binding.text != "=" or binding.children[0].kind != "name":
        return None
    name, limits = binding.children
    ends = (limits, *last) if last else limits.children if limits.kind == "span" else ()
    return _node("sum", name.text, term, *ends) if ends else None


@lark.v_args(inline=True)
class _Builder(lark.Transformer[lark.Token, Node]):
    def number(self, token: lark.Token) -> Node:
        return Node("number", str(token), (), token.start_pos or 0)

    def name(self, token: lark.Token) -> Node:
        return Node("name", str(token), (), token.start_pos or 0)

    def row(self, *entries: Node) -> Node:
        return _node("list", "", *entries)

    def rows(self, *rows: Node) -> Node:
        return rows[0] if len(rows) == 1 else _node("list", "", *rows)

    def list(self, inner: Node) -> Node:
        # Brackets round one item only group it.
        return inner.children[0] if len(inner.children) == 1 else inner

    start = list

    def relation(self, *parts: Any) -> Node:
        signs, sides = _split(parts, "")
        return _node("relation", " ".join(signs[1:]).replace("==", "="), *sides)

    def span(self, first: Node, last: Node) -> Node:
        return _node("span", "", first, last)

    def add(self, *parts: Any) -> Node:
        signs, terms = _split(parts, "+")
        return _node("add", "".join(signs), *terms)

    def negate(self, sign: lark.Token, operand: Node) -> Node:
        return Node("add", str(sign), (operand,), sign.start_pos or 0)

    def multiply(self, *parts: Any) -> Node:
        signs, factors = _split(parts, "*")
        return _node("multiply", "".join(signs).replace("@", "*"), *factors)

    def run(self, *factors: Node) -> Node:
        return factors[0] if len(factors) == 1 else _node("multiply", "*" * len(factors), *factors)

    def power(self, base: Node, *exponent: Node) -> Node:
        if not exponent:
            return base
        (raised,) = exponent
        # LaTeX takes the scripts in either order: x^2_1 is x_1^2.
        if raised.kind == "index" and raised.text == "_" and raised.children[0].kind != "name":
            base, raised = self.subscript(base, raised.children[1]), raised.children[0]
        return _node("power", "", base, raised)

    def transpose(self, operand: Node, _: lark.Token) -> Node:
        return _node("transpose", "", operand)

    def index(self, operand: Node, indices: Node) -> Node:
        return _node("index", "", operand, *indices.children)

    def subscript(self, operand: Node, index: Node) -> Node:
        if operand.kind == "call" and operand.text == "norm":
            return _node("call", "norm", *operand.children, index)
        if operand.kind == "name" and index.kind == "number" and index.text.isdigit():
            return Node("name", operand.text + index.text, (), operand.position)
        return _node("index", "_", operand, index)

    def absolute(self, operand: Node) -> Node:
        return _node("call", "abs", operand)

    def norm(self, operand: Node) -> Node:
        return _node("call", "norm", operand)

    def fraction(self, _: lark.Token, above: Node, below: Node) -> Node:
        return _node("multiply", "*/", above, below)

    def radical(self, function: lark.Token, operand: Node) -> Node:
        return self.bare(function, operand)

    def root(self, token: lark.Token, index: Node, operand: Node) -> Node:
        return _node("power", "", operand, self.fraction(token, _number("1", index), index))

    def base(self, script: Node) -> tuple[str, Node]:
        return "base", script

    def raised(self, *parts: Any) -> tuple[str, Node]:
        return "raised", parts[0] if len(parts) == 1 else self.negate(*parts)

    def call(self, function: lark.Token, *parts: Any) -> Node:
        scripts, arguments = dict(parts[:-1]), parts[-1].children
        if function == "sum" and len(arguments) == 2 and (total := _summation(*arguments)):
            return total
        if "base" in scripts:
            arguments = (*arguments, scripts["base"])
        node = Node("call", str(function), arguments, function.start_pos or 0)
        if "raised" not in scripts:
            return node
        if scripts["raised"].text == "-":
            error = InputError(
                "a negative power of a function is ambiguous: write asin(x) or 1/sin(x)"
            )
            raise error.at("", node.position)
        return _node("power", "", node, scripts["raised"])

    def bare(self, function: lark.Token, *parts: Any) -> Node:
        return self.call(function, *parts[:-1], self.row(parts[-1]))

    def big_sum(self, token: lark.Token, binding: Node, last: Node, term: Node) -> Node:
        total = _summation(term, binding, last)
        if total is None:
            error = InputError("write a sum as sum(term, i=1..n)")
            raise error.at("", token.start_pos or 0)
        return total


class _GivenTokens(lark.lexer.Lexer):
    def __init__(self, _: Any) -> None:
        pass

    def lex(self, tokens: list[Token]) -> Iterator[lark.Token]:  # type: ignore[override]
        for token in tokens:
            yield lark.Token(token.kind, token.text, start_pos=token.position)


@cache
def _parser() -> Any:
    return lark.Lark(_GRAMMAR, parser="lalr", lexer=_GivenTokens, transformer=_Builder())


def parse(
    text: str, declared: Collection[str] = (), *, start: int = 0, spaces_separate: bool = False
) -> Node:
    """The tree of text[start:]. Positions count from the beginning of the whole text."""
    try:
        tokens = tokenise(" " * start + text[start:], declared, spaces_separate=spaces_separate)
        if not tokens:
            raise InputError("nothing was given")
        refuse_pitfalls(tokens, text)
        tree: Node = _parser().parse(tokens)
    except lark.UnexpectedToken as failure:
        if failure.token.type == "$END":
            raise InputError("the formula ends too early").at(text, len(text)) from None
        error = InputError("unexpected {text!r}", text=text[failure.token.start_pos])
        raise error.at(text, failure.token.start_pos) from None
    except InputError as error:
        error.place = error.place and (text, error.place[1])
        raise
    level = [tree]
    for _ in range(DEEPEST_TREE):
        level = [child for node in level for child in node.children]
    if level:
        raise InputError("the formula nests past the limit of {limit} levels", limit=DEEPEST_TREE)
    return tree
