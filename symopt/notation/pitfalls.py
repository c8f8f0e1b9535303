"""Refuses input that the grammar could read, but hardly as its writer meant it."""

from __future__ import annotations

from symopt.errors import InputError
from symopt.notation.tokens import Token

_LOOK_BACK = 12  # tokens that the limits of a sum can take


def _lost_operator(tokens: list[Token], index: int) -> bool:
    """`2 3` and `x 1`: a lost operator or subscript is likelier than a product."""
    before = [each.kind for each in tokens[max(0, index - 3) : index]]
    if tokens[index].kind != "NUMBER" or before[-1] not in ("NUMBER", "NAME"):
        return False
    if len(before) == 1 or before[-2] not in ("FRAC", "_POWER", "_SUB"):
        return True
    in_sum = any(each.kind == "SUM" for each in tokens[max(0, index - _LOOK_BACK) : index])
    return not (before[-2] == "FRAC" or before[0] in ("FUNCTION", "RELATION") or in_sum)


def _is_lone_number(tokens: list[Token], index: int) -> bool:
    return [each.kind for each in tokens[index : index + 3]] == ["_OPEN", "NUMBER", "_CLOSE"]


def _cuts_an_argument(tokens: list[Token], index: int) -> bool:
    """`sin 2(x + y)`, where the function would take the constant alone."""
    first = index
    while first and (tokens[first - 1].kind == "NUMBER" or tokens[first - 1].text == "pi"):
        first -= 1
    return 0 < first < index and tokens[first - 1].kind == "FUNCTION"


def _doubt(tokens: list[Token], index: int) -> InputError | None:
    token, before = tokens[index], tokens[index - 1]
    if _lost_operator(tokens, index):
        return InputError("an operator is missing before {text}", text=token.text)
    if token.kind != "_OPEN":
        return None
    if _cuts_an_argument(tokens, index):
        return InputError("put brackets round the whole argument of the function")
    if _is_lone_number(tokens, index):
        number = tokens[index + 1].text
        if before.kind == "NAME" and not token.spaced:
            return InputError(
                "write {name}[{index}] for an entry, or {name}*{index} for a product",
                name=before.text,
                index=number,
            )
        # An equation's number, pasted along with it.
        if (
            token.spaced
            and index + 3 == len(tokens)
            and before.kind in ("NAME", "NUMBER", "_CLOSE", "_END_BRACE")
        ):
            return InputError("an operator is missing before {text}", text=f"({number})")
    return None


def refuse_pitfalls(tokens: list[Token], text: str) -> None:
    for index in range(1, len(tokens)):
        if error := _doubt(tokens, index):
            raise error.at(text, tokens[index].position)
