"""The names that the notation knows, and how a name is spelled and sorted."""

import re
import unicodedata
from collections.abc import Iterable

from symopt.errors import InputError

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau "
    "upsilon phi chi psi omega pi"
)
_UPPER = "Gamma Delta Theta Lambda Xi Sigma Phi Psi Omega"
GREEK = dict(zip(f"{_LOWER} {_UPPER}".split(), "αβγδεζηθικλμνξρστυφχψωπΓΔΘΛΞΣΦΨΩ", strict=True))
GREEK_NAMES = {letter: name for name, letter in GREEK.items()}

ELEMENTARY = (
    *("exp", "log", "sqrt", "abs", "sign", "sin", "cos", "tan", "cot", "sec", "csc"),
    *("asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh"),
    *("log2", "log10", "cbrt"),
)
_STRUCTURAL = ("max", "min", "sum", "dot", "norm", "diag", "Piecewise")
FUNCTIONS = {name: name for name in (*ELEMENTARY, *_STRUCTURAL)} | {
    **{"arc" + name[1:]: name for name in ("asin", "acos", "atan", "asinh", "acosh", "atanh")},
    "ln": "log",
    "lg": "log10",
    "sgn": "sign",
    "Abs": "abs",
    "Max": "max",
    "Min": "min",
}
NOT_FINITE = ("nan", "NaN", "inf", "Inf", "infinity", "Infinity", "infty", "oo")
# Runs of letters that are prose, or functions that symopt lacks, far more often than products.
WORDS = (
    *("and", "or", "for", "if", "let", "over", "where", "with", "when", "subject", "such", "that"),
    *("argmin", "argmax", "minimize", "minimise", "maximize", "maximise", "lim", "det", "trace"),
    *("erf", "tg", "ctg", "arctg", "floor", "ceil", "mod", "relu", "sigmoid"),
)
CONSTANTS = ("e", "pi", "True")


def canonical(name: str) -> str:
    """One spelling per name: x_1, x₁ and x1 are x1; λ and \\lambda are lambda."""
    plain = unicodedata.normalize("NFKC", str(name)).strip().removeprefix("\\")
    plain = re.sub(r"_\{?(\d+)\}?$", r"\1", plain)
    stem = plain.rstrip("0123456789")
    plain = GREEK_NAMES.get(stem, stem) + plain[len(stem) :]
    if not re.fullmatch(r"[^\W\d_]\w*", plain):
        raise InputError("{name!r} is not a name: use a letter, then letters or digits", name=name)
    return plain


def natural_order(name: str) -> list[tuple[str, int]]:
    """A sort key that puts x2 before x10."""
    return [(word, int(digits or -1)) for word, digits in re.findall(r"(\D+)(\d{0,18})", name)]


def split_bindings(texts: Iterable[str]) -> dict[str, str]:
    """Texts of the form NAME=VALUE."""
    bound: dict[str, str] = {}
    for text in texts:
        name, sign, value = (part.strip() for part in text.replace("＝", "=").partition("="))
        if not sign:
            raise InputError("write NAME=VALUE, not {text!r}", text=text)
        if name in bound:
            raise InputError("{name} is named twice", name=name)
        bound[name] = value
    return bound
