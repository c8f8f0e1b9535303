"""The short notation for mathematics in labels and wording: x^{(k+1)}, g_k^Td_k, ‖g_k‖ ≤ @tol.

Every letter is a name of its own, except a run in quotes or one of a few words. `@name` stands for
a value, and #1 for an argument. In a script, k and j become numbers once the iteration is known.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping

from symopt.explain.maths import Atom, Fenced, Math, Row, Script, is_operator, number, operator, row

_TOKEN = re.compile(
    r'@=?[a-z_0-9]*[a-z0-9]|#\d|"[^"]*"|min|max|lim|log|det|diag|tol|\d+(?:\.\d+)?|\S', re.ASCII
)
_INDEX = re.compile(r"(\(?)([kj])(?:([+−])(\d))?(\)?)")
_OPERATORS = "+−=≠<>≤≥≈≻⪰≺⪯→⇒∈±"
_CLOSERS = {"(": ")", "[": "]", "{": "}", "‖": "‖", "|": "|"}


class Markup:
    def __init__(
        self,
        letters: Mapping[str, str],
        indices: Mapping[str, int],
        value: Callable[[str], Math],
        hidden: Collection[str] = (),
    ) -> None:
        self.letters, self.indices, self.value, self.hidden = letters, indices, value, hidden

    def read(self, text: str) -> Math:
        return self._row(_TOKEN.findall(text)[::-1], "")

    def _row(self, tokens: list[str], closer: str) -> Math:
        items: list[Math] = []
        while tokens and (token := tokens.pop()) != closer:
            if token == "_" and tokens[-1] in self.hidden:
                tokens.pop()
            elif token in "_^":
                base, script = items.pop(), self._script(tokens)
                open_slot = (
                    isinstance(base, Script) and (base.sub if token == "_" else base.sup) is None
                )
                old = base if isinstance(base, Script) and open_slot else Script(base)
                sub, sup = (script, old.sup) if token == "_" else (old.sub, script)
                items.append(Script(old.base, sub, sup))
            elif token in _CLOSERS and (token not in "‖|" or token in tokens):
                body = self._row(tokens, _CLOSERS[token])
                items.append(body if token == "{" else Fenced(body, token, _CLOSERS[token]))
            elif token in "−±" and (
                not items or is_operator(items[-1]) or items[-1] == Atom(",", "sign")
            ):
                items.append(Atom(token, "sign"))
            else:
                items.append(self._atom(token))
        return row(*items) if items else Row(())

    def _script(self, tokens: list[str]) -> Math:
        inside = [tokens.pop()]
        if inside == ["{"]:
            inside, depth = [], 1
            while depth := depth + (tokens[-1] == "{") - (tokens[-1] == "}"):
                inside.append(tokens.pop())
            tokens.pop()
        index = _INDEX.fullmatch("".join(inside))
        if index and index[2] in self.indices:
            shift = int(index[4] or 0) * (-1 if index[3] == "−" else 1)
            value = number(self.indices[index[2]] + shift)
            return Fenced(value) if index[1] else value
        return self._row(inside[::-1], "")

    def _atom(self, token: str) -> Math:
        if token[0] in "@#":
            return self.value(token)
        if token in _OPERATORS:
            return operator(token)
        if token[0] in "0123456789":
            return number(token)
        if len(token) > 1:
            return Atom(token.strip('"'), "word")
        return Atom(self.letters.get(token, token), "name" if token.isalpha() else "sign")
