"""Mathematics and text in TeX. Whatever a name or a title holds, it never becomes a command."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from symopt.explain import maths
from symopt.explain.formats.breaks import DisplayLine
from symopt.explain.formats.shapes import THIN_SPACE, is_tall
from symopt.explain.maths import Atom, Column, Fenced, Fraction, Grid, Math, Radical, Row, Script

_NAMED = """
    α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ι iota κ kappa
    λ lambda μ mu µ mu ν nu ξ xi π pi ρ rho σ sigma ς varsigma τ tau υ upsilon φ varphi ϕ phi χ chi
    ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega
    ℓ ell ∇ nabla ∂ partial ∞ infty · cdot × times ± pm ∓ mp ≠ ne ≤ le ≥ ge ≈ approx ≡ equiv
    ≻ succ ⪰ succeq ≺ prec ⪯ preceq → to ← leftarrow ⇒ Rightarrow ⇔ Leftrightarrow ∈ in ∉ notin
    ⊂ subset ⊆ subseteq ∪ cup ∩ cap ∅ emptyset ∀ forall ∃ exists ⊥ perp ∑ sum ∏ prod √ surd
    ‖ Vert | vert … ldots ⋯ cdots ⋮ vdots { lbrace } rbrace * ast \\ backslash ✓ checkmark
    ∧ wedge ∨ vee ¬ neg ∘ circ ÷ div ∠ angle ~ sim ⟨ langle ⟩ rangle
"""
_SYMBOLS = (
    {sign: f"\\{name} " for sign, name in re.findall(r"(\S) ([A-Za-z]+)", _NAMED)}
    | {"−": "-", "′": "'", "″": "''", "‴": "'''", "ℝ": r"\mathbb{R}", "ο": "o", "^": r"{}^{\wedge}"}
    | {sign: sign for sign in "+-=<>()[],.;:/!?'"}
)
_FUNCTION = re.compile("exp|log|ln|(sin|cos|tan)h?|cot|sec|csc|min|max|lim|det")
_FENCES = {"‖": (r"\lVert ", r"\rVert "), "|": (r"\lvert ", r"\rvert ")}
_TEXT = (
    {sign: "\\" + sign for sign in "#$%&_{}"}
    | {sign: f"{{{sign}}}" for sign in "[]*"}  # these could pass for options of \\
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\textquotedbl{}"}
    | {"`": r"\textasciigrave{}", "…": r"\ldots{}", "½": r"\textonehalf{}", "\u2009": r"\,"}
)
_IN_EVERY_FONT = re.compile(r"[ -~¡-ÿĀ-ĥĨ-ķĹ-ľŁ-ňŊ-ťŨ-ž–—‘’“”•€]")
CHINESE = re.compile(r"[\u3000-\u30ff\u3400-\u9fff\uff01-\uff5e]")
_LONGEST_WORD = 12


def _character(character: str) -> str:
    if character in _TEXT:
        return _TEXT[character]
    if not character.isprintable():
        return " "
    if character in _SYMBOLS and not character.isascii():
        return rf"\ensuremath{{{_SYMBOLS[character].strip()}}}"
    form, _, code = unicodedata.decomposition(character).partition(" ")
    if form in ("<super>", "<sub>") and " " not in code:
        return rf"\text{form[1:-1]}script{{{_character(chr(int(code, 16)))}}}"
    if _IN_EVERY_FONT.match(character) or CHINESE.match(character):
        return character
    return f"{{[}}U+{ord(character):04X}{{]}}"


def escaped(text: str) -> str:
    """Plain text. Dashes stay as typed, and a word too long for any line can break."""
    parts = []
    text = re.sub("(?<=[A-Za-z])’", "'", unicodedata.normalize("NFC", text))  # not a Chinese quote
    for word in re.split(r"(\s+)", text):
        long = len(word) > 2 * _LONGEST_WORD and not CHINESE.search(word)
        step = _LONGEST_WORD // 2 if long else len(word) or 1
        chunks = ("".join(map(_character, word[i : i + step])) for i in range(0, len(word), step))
        parts.append(r"\allowbreak{}".join(chunks))
    return re.sub(r"([-,'])(?=\1)", r"\1\\kern0pt", "".join(parts))


class TeX:
    """Writes shaped mathematics for LaTeX."""

    symbols = _SYMBOLS
    new_row, new_tall_row, thin_space = r"\\", r"\\[0.8ex]", r"\,"

    def text(self, text: str) -> str:
        return rf"\text{{{escaped(text)}}}"

    def subscript(self, base: str) -> str:
        return "_"

    def __call__(self, math: Math) -> str:
        return re.sub(r" +(?=[ }^'),]|_\S)", "", self._write(math)).strip()

    def _write(self, math: Math) -> str:
        match math:
            case Atom():
                return self._atom(math)
            case Row(items):
                return self._row(items)
            case Fraction(above, below):
                return rf"\frac{{{self(above)}}}{{{self(below)}}}"
            case Script(base, sub, sup):
                text = self(base)
                if isinstance(base, Row | Script) or text.endswith(("'", r"\wedge}")):
                    text = f"{{{text}}}"
                text += "" if sub is None else f"{self.subscript(text)}{{{self(sub)}}}"
                return text + ("" if sup is None else f"^{{{self(sup)}}}")
            case Fenced(body, left, right):
                opener, closer = _FENCES.get(left) or (self.symbols[left], self.symbols[right])
                if is_tall(body):
                    opener, closer = rf"\left{opener}", rf"\right{closer}"
                return opener + self(body) + closer
            case Radical(body):
                return rf"\sqrt{{{self(body)}}}"
            case Column(entries):
                return self._write(Grid(tuple((entry,) for entry in entries)))
            case Grid(rows):
                tall = any(is_tall(entry) for row in rows for entry in row)
                lines = f" {self.new_tall_row if tall else self.new_row} ".join(
                    self._cells(row) for row in rows
                )
                return rf"\begin{{pmatrix}} {lines} \end{{pmatrix}}"

    def _cells(self, row: Iterable[Math]) -> str:
        line = " & ".join(map(self, row))
        return "{}" + line if line.startswith("[") else line

    def _row(self, items: tuple[Math, ...]) -> str:
        text = ""
        for before, item, after in zip((None, *items), items, (*items[1:], None), strict=False):
            if item == THIN_SPACE and any(map(_is_function, (before, after))):
                continue  # TeX spaces these itself
            part = self._write(item)
            text += "{}" + part if part[:1] == "'" and isinstance(before, Script) else part
        return text

    def _atom(self, atom: Atom) -> str:
        if atom == THIN_SPACE:
            return self.thin_space
        if atom == maths.ROUGHLY:
            return r"{\approx}"
        if _is_function(atom):
            return f"\\{atom.text} "
        text = ""
        for run in re.findall(r"[A-Za-z0-9]+|.", atom.text, re.DOTALL):
            if run in self.symbols:
                text += self.symbols[run]
            elif not (run.isascii() and run.isalnum()):
                text += self.text(run)
            elif atom.kind == "word":
                text += rf"\mathrm{{{run}}}"
            else:
                text += rf"\mathit{{{run}}}" if len(run) > 1 and atom.kind == "name" else run
        return f" {text} " if atom.kind == "operator" else text + " " * (atom == maths.COMMA)

    def continuing(self, math: Math) -> str:
        """A part that goes on from another: its leading + or − keeps the spacing of a sum."""
        return "{} " * any(map(maths.is_operator, maths.items_of(math)[:1])) + self(math)

    def aligned(self, lines: Iterable[DisplayLine]) -> str:
        """The body of an environment that aligns at &."""
        return f" {self.new_row}\n".join(
            ("" if left is None else self._cells([left]) + " ")
            + (r"& \qquad " + self.continuing(rest) if continued else "& " + self(rest))
            for left, rest, continued in lines
        )


def _is_function(math: Math | None) -> bool:
    return isinstance(math, Atom) and math.kind == "word" and bool(_FUNCTION.fullmatch(math.text))
