"""Splits plain text into tokens. This is where a run of letters becomes names and functions."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass

from symopt.errors import InputError, display_width
from symopt.notation.characters import normalise
from symopt.notation.names import CONSTANTS, FUNCTIONS, GREEK, GREEK_NAMES, NOT_FINITE, WORDS

LONGEST_TEXT = 100_000
DEEPEST_BRACKETS = 50

_NUMBER = re.compile(r"(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_LETTERS = re.compile(r"[^\W\d_]+")
_DIGITS = re.compile(r"([0-9]+)|_([0-9]+)|_\{\s*([0-9]+)\s*\}")
_TRANSPOSE = re.compile(r"\^\s*(?:T|\{\s*T\s*\})|'|\.T\b")
_SCRIPT = r"\s*(?:\{[^{}]*\}|-?[0-9]+|\w)"
_BEFORE_BRACKET = re.compile(rf"(?:_{_SCRIPT})?(?:\s*(?:\^|\*\*){_SCRIPT})?\s*[(\[]")
_LONE_INDEX = re.compile(r"(?<=\))\[(?:[0-9]+|[ijk])\]")  # as in (A x)[i]
_OPERATOR = re.compile(r"\*\*|<=|>=|==|!=|\.\.\.?|\|\||[-+*/^=<>,;&()\[\]{}|‖_@]")
_KINDS = {
    **dict.fromkeys("+-", "SIGN"),
    **dict.fromkeys(("*", "@", "/"), "TIMES"),
    **dict.fromkeys(("=", "==", "<=", ">=", "<", ">", "!="), "RELATION"),
    "^": "_POWER",
    "**": "_POWER",
    ",": "_COMMA",
    "&": "_COMMA",
    ";": "_ROW",
    "_": "_SUB",
    "..": "_TO",
    "...": "_TO",
    "(": "_OPEN",
    ")": "_CLOSE",
    "[": "_SQUARE",
    "]": "_END_SQUARE",
    "{": "_BRACE",
    "}": "_END_BRACE",
}
_CLOSERS = {"(": ")", "[": "]", "{": "}", "|": "|", "‖": "‖"}
_OPERAND_ENDS = (
    *("NUMBER", "NAME", "TRANSPOSE", "_CLOSE", "_END_SQUARE", "_END_BRACE"),
    *("_END_BAR", "_END_NORM"),
)


@dataclass
class Token:
    kind: str
    text: str
    position: int
    spaced: bool = False  # white space stands before it


class _Scanner:
    def __init__(self, original: str, declared: Collection[str], spaces_separate: bool) -> None:
        self.original = original
        self.text, self.places = normalise(original)
        self.declared = set(declared)
        self.known = self.declared | {*FUNCTIONS, *GREEK, *CONSTANTS[1:]}
        self.lengths = sorted({len(name) for name in self.known}, reverse=True)
        self.spaces_separate = spaces_separate
        self.tokens: list[Token] = []
        self.open: list[int] = []  # indices of the tokens whose bracket is not yet closed
        self.at = 0

    def fail(self, error: InputError, at: int | None = None) -> InputError:
        return error.at(self.original, self.places[self.at] if at is None else at)

    def emit(self, kind: str, text: str, length: int) -> None:
        spaced = self.text[self.at - 1 : self.at].isspace()
        self.tokens.append(Token(kind, text, self.places[self.at], spaced))
        self.at += length

    @property
    def last(self) -> str:
        return self.tokens[-1].kind if self.tokens else ""

    def scan(self) -> list[Token]:
        while self.at < len(self.text):
            self._next()
        if self.open:
            opener = self.tokens[self.open[-1]]
            error = InputError("this {bracket!r} is never closed", bracket=opener.text)
            raise self.fail(error, opener.position)
        if self.spaces_separate:
            self._separate(0, square=False)
        return self.tokens

    def _next(self) -> None:
        character = self.text[self.at]
        if character.isspace():
            self.at += 1
        elif character == "\\":
            self._command()
        elif (match := _TRANSPOSE.match(self.text, self.at)) and (
            "T" not in self.declared or character != "^"
        ):
            self.emit("TRANSPOSE", "T", len(match[0]))
        elif match := _NUMBER.match(self.text, self.at):
            self._number(match[0])
        elif match := _LETTERS.match(self.text, self.at):
            self._letters(match.end())
        elif match := _OPERATOR.match(self.text, self.at):
            self._operator(match[0])
        else:
            raise self.fail(InputError("unexpected {text!r}", text=character))

    def _number(self, digits: str) -> None:
        # In \frac12 each digit is an argument.
        if self.last == "FRAC" and digits[:2].isdigit():
            self.emit("NUMBER", digits[0], 1)
            digits = digits[1:2]
        elif self.last == "_END_BRACE" and self._closes_numerator():
            digits = digits[0]
        elif self.last == "NUMBER" and not self.text[self.at - 1].isspace():
            raise self.fail(InputError("unexpected {text!r}", text=digits))
        if digits:
            self.emit("NUMBER", digits, len(digits))

    def _closes_numerator(self) -> bool:
        depth = 0
        for index in range(len(self.tokens) - 1, 0, -1):
            depth += {"_END_BRACE": 1, "_BRACE": -1}.get(self.tokens[index].kind, 0)
            if depth == 0:
                return self.tokens[index - 1].kind == "FRAC"
        return False

    def _command(self) -> None:
        match = _LETTERS.match(self.text, self.at + 1)
        word = match[0] if match else ""
        if word in ("frac", "sum"):
            self.emit(word.upper(), word, len(word) + 1)
        elif word in FUNCTIONS or word in GREEK or word in NOT_FINITE:
            self.at += 1
            self._letters(self.at + len(word))
        else:
            error = InputError("unknown LaTeX command {name}", name="\\" + word)
            raise self.fail(error.suggesting(word, [*FUNCTIONS, *GREEK, "frac"]))

    def _letters(self, end: int) -> None:
        run, start = self.text[self.at : end], self.places[self.at]
        if run in NOT_FINITE and run not in self.declared:
            raise self.fail(InputError("{name} is not a finite number", name=run))
        is_word = (
            run.lower() in WORDS
            or (run.lower() in FUNCTIONS and run not in FUNCTIONS)
            or display_width(run) > len(run)
        )
        if is_word and not any(
            name in run for name in self.declared if len(name) > 1 or name == run
        ):
            error = InputError(
                "{name!r} reads as a word; write * in a product, or declare the name", name=run
            )
            raise self.fail(
                error.suggesting(run, [run.lower()] if run.lower() in FUNCTIONS else [])
            )
        roles = ""  # one letter per piece: f a function, k a known name, u an unknown letter
        while self.at < end:
            pieces = (self.text[self.at : self.at + length] for length in self.lengths)
            word = next((piece for piece in pieces if piece in self.known), self.text[self.at])
            if word in FUNCTIONS and word not in self.declared:
                self._function(word)
                roles += "f"
            else:
                roles += "k" if word in self.known or word in GREEK_NAMES else "u"
                self._name(word)
        calls = self.text[end : end + 1] == "(" and self.at == end
        if calls and re.search("uu$|f.*u$|uuu", roles):
            error = InputError(
                "unknown function {name!r} (write * between the factors of a product)", name=run
            )
            raise self.fail(error.suggesting(run, FUNCTIONS), start)

    def _function(self, word: str) -> None:
        after = self.at + len(word)
        if (
            word == "sqrt"
            and self.text[after:].lstrip().startswith("[")
            and "]{" in self.text[after:]
        ):
            self.emit("ROOT", word, len(word))
        elif _BEFORE_BRACKET.match(self.text, after):
            self.emit("CALL", FUNCTIONS[word], len(word))
        else:
            radical = word in ("sqrt", "cbrt")
            braced = self.text[after:].lstrip().startswith("{")
            self.emit("RADICAL" if radical or braced else "FUNCTION", FUNCTIONS[word], len(word))

    def _name(self, word: str) -> None:
        # A written product ends the argument of a function without brackets: sin x e^x.
        after_name = self.last == "NAME" and self.tokens[-1].text != "pi"
        if word == "e" and after_name and self.text[self.at + 1 : self.at + 2] == "^":
            self.emit("TIMES", "*", 0)
        digits = _DIGITS.match(self.text, self.at + len(word))
        suffix = "".join(filter(None, digits.groups())) if digits else ""
        self.emit(
            "NAME", GREEK_NAMES.get(word, word) + suffix, len(word + (digits[0] if digits else ""))
        )

    def _operator(self, sign: str) -> None:
        inner = self.tokens[self.open[-1]].text if self.open else ""
        after_operand = self.last in _OPERAND_ENDS
        if sign == "||" and inner == "|":
            sign = "|"
        length, sign = len(sign), "‖" if sign == "||" else sign
        if sign in ("|", "‖"):
            kind = "_BAR" if sign == "|" else "_NORM"
            closes = after_operand and inner == sign
            kind = "_END" + kind if closes else kind
        else:
            kind, closes = _KINDS[sign], sign in (")", "]", "}")
        if kind == "_SQUARE" and self.last == "NAME" and self.text[self.at - 1] != " ":
            kind = "_INDEX"
        if kind == "_SQUARE" and self.tokens and self.tokens[-1].text == "]index":
            kind = "_INDEX"
        if self.last == "_CLOSE" and _LONE_INDEX.match(self.text, self.at):
            kind = "_INDEX"
        if closes:
            sign = self._close(sign, inner)
        elif sign in _CLOSERS:
            self.open.append(len(self.tokens))
            if len(self.open) > DEEPEST_BRACKETS:
                raise self.fail(
                    InputError("brackets nest past the limit of {limit}", limit=DEEPEST_BRACKETS)
                )
        self.emit(kind, sign, length)

    def _close(self, sign: str, inner: str) -> str:
        if _CLOSERS.get(inner) != sign:
            raise self.fail(InputError("this {bracket!r} has no partner", bracket=sign))
        start = self.open.pop()
        kind = self.tokens[start].kind
        numbers = all(
            t.kind in ("NUMBER", "SIGN", "TIMES", "_ROW") for t in self.tokens[start + 1 :]
        )
        if kind == "_SQUARE" and (numbers or self.spaces_separate):
            self._separate(start + 1, square=True)
        elif kind == "_OPEN" and self.spaces_separate:
            self._separate(start + 1, square=False)
        return "]index" if kind == "_INDEX" else sign

    def _separate(self, start: int, *, square: bool) -> None:
        """Put commas where spaces part the entries of a list that has none: [1 -2]."""
        tokens, depth, cuts = self.tokens, 0, []
        for index in range(start, len(tokens)):
            token = tokens[index]
            if depth == 0 and token.kind == "_COMMA":
                return
            if (
                depth == 0
                and index > start
                and token.spaced
                and tokens[index - 1].kind in _OPERAND_ENDS
            ):
                signed = token.kind == "SIGN" and not all(
                    t.spaced for t in tokens[index + 1 : index + 2]
                )
                named = square and token.kind in (
                    "NAME",
                    "CALL",
                    "RADICAL",
                    "FRAC",
                    "_OPEN",
                    "_SQUARE",
                )
                if signed or named or token.kind == "NUMBER":
                    cuts.append(index)
            depth += token.kind in ("_OPEN", "_SQUARE", "_INDEX", "_BRACE")
            depth -= token.kind in ("_CLOSE", "_END_SQUARE", "_END_BRACE")
        for index in reversed(cuts):
            tokens.insert(index, Token("_COMMA", ",", tokens[index].position))


def tokenise(text: str, declared: Collection[str], *, spaces_separate: bool = False) -> list[Token]:
    if len(text) > LONGEST_TEXT:
        raise InputError(
            "the text is longer than the limit of {limit} characters", limit=LONGEST_TEXT
        )
    return _Scanner(text, declared, spaces_separate).scan()
