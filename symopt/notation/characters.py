"""Turns pasted characters and LaTeX decoration into plain notation, remembering each position."""

import re
import unicodedata

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱʲˣʸᵀᵏ⊤"
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼₖₙ"
_SIGNS = {
    **dict.fromkeys("−–—‐‑‒", "-"),
    **dict.fromkeys("×·⋅∙∗•・", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\u2062\ufeff", ""),
    "【": "[",
    "】": "]",
    "、": ",",
    "。": ".",
    "ˆ": "^",
    "∣": "|",
    "∥": "‖",
    "′": "'",
    "’": "'",
    "…": "..",
    "⊤": "T",
    "∑": "\\sum ",
    "∞": " inf ",
    "√": "\\sqrt ",
    "∛": "\\cbrt ",
    "$": " ",
    "~": " ",
    "≠": "!=",
}
_COMMANDS = {
    **dict.fromkeys(("cdot", "times", "ast"), "*"),
    **dict.fromkeys(("le", "leq", "leqslant"), "<="),
    **dict.fromkeys(("ge", "geq", "geqslant"), ">="),
    **dict.fromkeys(("top", "intercal"), "T"),
    **dict.fromkeys(("tfrac", "dfrac", "cfrac"), "\\frac "),
    **dict.fromkeys(("lvert", "rvert", "vert"), "|"),
    **dict.fromkeys(("lVert", "rVert", "Vert", "|"), "‖"),
    **dict.fromkeys(("left", "right", "limits", "big", "Big", "bigg", "Bigg"), ""),
    **dict.fromkeys(("bigl", "bigr", "Bigl", "Bigr", "biggl", "biggr", "!"), ""),
    **dict.fromkeys(("displaystyle", "textstyle", "quad", "qquad", *",;: ()[]"), " "),
    "div": "/",
    "{": "(",
    "}": ")",
    "\\": ";",
    "lt": "<",
    "gt": ">",
    "varepsilon": "ε",
    "varphi": "φ",
    "vartheta": "θ",
}
_FONTS = "mathrm|mathbf|mathit|mathsf|boldsymbol|bm|vec|text|operatorname"
_PIECE = re.compile(
    rf"(?P<sup>[{_SUPERSCRIPTS}]+)|(?P<sub>[{_SUBSCRIPTS}]+)|(?P<mixed>\d+)?(?P<vulgar>[¼-¾⅐-⅞])"
    rf"|\\(?:{_FONTS})\s*\{{(?P<font>\\?[^{{}}\\]*)\}}|\\(?:{_FONTS})\s+"
    r"|(?P<row_end>\\\\\s*)?\\(?P<edge>begin|end)\s*\{[bp]?matrix\}"
    r"|\\(?P<command>[A-Za-z]+|.)|(?P<plain>[0-9A-Za-z]+(?![\d¼-¾⅐-⅞])|.)",
    re.DOTALL,
)


def normalise(text: str) -> tuple[str, list[int]]:
    """The plain text, and for each of its characters (and its end) the place in the original."""
    pieces: list[str] = []
    places: list[int] = []
    for match in _PIECE.finditer(text):
        piece = _rewrite(match)
        if match["sup"] and text[match.start() - 1 : match.start()] == "^":
            piece = piece[1:]
        pieces.append(piece)
        unchanged = piece == match[0]
        places += range(*match.span()) if unchanged else [match.start()] * len(piece)
    return "".join(pieces), [*places, len(text)]


def _plain(characters: str) -> str:
    folded = (c if c in _SIGNS else unicodedata.normalize("NFKC", c) for c in characters)
    return "".join(_SIGNS.get(c, c) for c in "".join(folded))


def _rewrite(match: re.Match[str]) -> str:
    if match["sup"]:
        return "^{" + _plain(match["sup"]) + "}"
    if match["sub"]:
        return "_{" + _plain(match["sub"]) + "}"
    if match["vulgar"]:
        whole = _plain(match["mixed"]) + "+" if match["mixed"] else ""
        return f"({whole}{_plain(match['vulgar'])})"
    if match["font"] is not None:
        return _COMMANDS.get(match["font"].removeprefix("\\"), _plain(match["font"]))
    if match["edge"]:
        return " [" if match["edge"] == "begin" else "]"
    if match["command"]:
        # What follows may turn into letters, which must not run on from this command.
        ending = (
            " "
            if match["command"].isalpha() and match.string[match.end() : match.end() + 1] == "\\"
            else ""
        )
        return _COMMANDS.get(match["command"], match[0] + ending)
    return _plain(match["plain"] or " ")
