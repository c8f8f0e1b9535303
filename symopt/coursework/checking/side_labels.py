"""The labels of side work: products such as d₀ᵀHd₀, and functions of the step."""

from __future__ import annotations

import re

_INDEX = r"(\d{1,5}|k(?:[-+]\d)?)?"
_STEP = r"(?:λ|lambda|α|alpha|t)"
_PHI = r"(?:φ|ϕ|phi|Φ|ψ|psi)"
_MOVE = rf"[xX]{_INDEX}(?:\+{_STEP}{_INDEX}\*?[dp]|-{_STEP}{_INDEX}\*?g){_INDEX}"
_HESSIAN = "(?:[HGQAB]|hessian(?:x)?)"
_GRADIENT = "(?:[gr]|∇fx?)"
_DIRECTION = "[dp]"
_CHANGE, _GRADIENT_CHANGE = "(?:[sδp]|delta|Δx)", "(?:[yqγ]|gamma|Δg)"


def _product(*factors: str) -> str:
    """The first of two vectors is transposed, or a dot stands between them."""
    first, *rest = (f"{factor}{_INDEX}" for factor in factors)
    return first + r"(?:[T']\*?|\*)" + r"\*?".join(rest)


_PATTERNS = {
    "gTg": rf"{_product(_GRADIENT, _GRADIENT)}|(?:‖|\|\|?){_GRADIENT}{_INDEX}(?:‖|\|\|?)2?2",
    "gTd": f"{_product('(?:g|∇fx?)', _DIRECTION)}|{_product(_DIRECTION, '(?:g|∇fx?)')}",
    "gTHg": _product(_GRADIENT, _HESSIAN, _GRADIENT),
    "dTHd": _product(_DIRECTION, _HESSIAN, _DIRECTION),
    "Hd": rf"{_HESSIAN}{_INDEX}\*?{_DIRECTION}{_INDEX}",
    "sTy": f"{_product(_CHANGE, _GRADIENT_CHANGE)}|{_product(_GRADIENT_CHANGE, _CHANGE)}",
    "yTHy": _product(_GRADIENT_CHANGE, "H", _GRADIENT_CHANGE),
    "Hy": rf"H{_INDEX}\*?{_GRADIENT_CHANGE}{_INDEX}",
    "trial_point": _MOVE,
    "phi": rf"(?:min)?(?:{_PHI}{_INDEX}{_STEP}{_INDEX}|f{_MOVE})",
    "phi_derivative": rf"{_PHI}{_INDEX}'{_INDEX}{_STEP}{_INDEX}|d{_PHI}(?:{_STEP})?/d{_STEP}",
}


def side_label(text: str) -> tuple[str, str | None] | None:
    """The name, and the index as written, which all the factors that have one must share."""
    if re.search(r"(?:‖|\|)\s*(?:_\s*\{?2\}?)?$", text):
        return None  # a norm that is not squared
    bare = re.sub(r"[\\{}()\[\]_^\s]", "", text)
    for name, pattern in _PATTERNS.items():
        if match := re.fullmatch(pattern, bare):
            indices = set(filter(None, match.groups()))
            return (name, next(iter(indices), None)) if len(indices) <= 1 else None
    return None
