"""The left side of a line of working: which quantity it names, and at which iteration."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from symopt.coursework.checking.side_labels import side_label
from symopt.notation.characters import normalise

# What each spelling may stand for, likeliest first. The method decides among them.
_SPELLINGS = {
    "x X point iterate solution minimiser minimizer": "x",
    "点 迭代点 最优解 最优点 极小点 极大点 极小值点": "x",
    "f fx value 函数值 目标函数值 最优值 极小值 极大值 最小值 最大值": "f",
    "F": "F",
    "g grad gradient gradf ∇ ∇f ∇F 梯度": "gradient",
    "r residual 残差 残量": "residual ratio",
    "d D dir direction 方向 搜索方向 下降方向 牛顿方向": "direction",
    "p P": "direction s",
    "s S δ delta Δx Deltax dx": "s direction",
    "y q γ gamma Δg Deltag": "y",
    "λ lambda lam": "step multipliers",
    "α alpha a t step stepsize steplength 步长 步长因子 最优步长": "step",
    "β beta": "beta",
    "H": "H hessian",
    "G hess hessian Hf 海森矩阵 海塞矩阵 黑塞矩阵": "hessian",
    "B": "H_inverse hessian",
    "Δ Delta radius 半径 信赖域半径": "radius",
    "ρ rho ratio 比值": "ratio",
    "interval 区间": "interval",
    "multiplier multipliers 乘子": "multipliers",
}
_MEANINGS = {
    word: tuple(names.split()) for words, names in _SPELLINGS.items() for word in words.split()
}
_ANSWERS = ("解", "优点", "小点", "大点", "值点", "优值", "小值", "大值", "solution", "minimi")
_LONGEST = 120  # characters of a label
_INVERSES = {"H": "H_inverse", "hessian": "hessian_inverse", "H_inverse": "H"}

_LEAD = re.compile(
    r"(?:[-+>•]\s+|\*\s*|\d+[.)]\s*|\(\d+\)\s*|[,:;&]\s*|[⇒⟹→∴]\s*|=>\s*"
    r"|\\(?:Rightarrow|implies|therefore|item)\b\s*"
    r"|(?:so|then|thus|hence|and|therefore|with|let|take|the|new|next|initial|search|answer"
    r"|set|setting|gives|giving|since|now|we|get|have)\b\s*"
    r"|所以|因此|于是|从而|得到|解得|可得|求得|计算|初始|[则得故令取且即答由有])",
    re.IGNORECASE,
)
_INVERSE = re.compile(r"\^\s*[{(]*\s*-\s*1\s*[})]*|\binv(?:erse)?\b")
_NORM = re.compile(r"(?:(?:‖|\|\|?)(.+?)(?:‖|\|\|?)(?:_?\{?2\}?)?|norm\s*(.+))")
_SECOND = re.compile(r"∇\s*\^?\s*\{?2\}?\s*[fF]|f''")
_ALL_VARIABLES = re.compile(
    r"\(\s*(?:x_?\{?1\}?(?:\s*,\s*x_?\{?\d\}?)+|x\s*,\s*y(?:\s*,\s*z)?)\s*\)"
)
_SHAPE = re.compile(
    r"(?P<word>[^\d*]+?) ?(?P<at>[xX] ?)?"
    r"(?:(?P<index>\d{1,5})|(?P<k>k) ?(?P<shift>[-+] ?\d)?|(?P<final>\*|min|max|opt|final|star))?"
    r"(?: ?[T'])?"
)


@dataclass(frozen=True)
class Label:
    """`index` is as written. Without one, `final` tells x* from a bare x."""

    meanings: tuple[str, ...]
    index: int | None
    final: bool = False


def _meanings_of(word: str) -> tuple[str, ...]:
    word = word.replace(" ", "")
    return _MEANINGS.get(word) or _MEANINGS.get(word.lower() if len(word) > 2 else word, ())


def _plain_label(text: str, k: int | None) -> Label | None:
    words = " ".join(re.sub(r"[\\{}()\[\]_^:]", " ", text).split())
    # A word may stand before its symbol, as in "step λ_0".
    for cut in range(len(words)):
        before, match = _meanings_of(words[:cut]), _SHAPE.fullmatch(words[cut:].strip())
        meanings = _meanings_of(match["word"]) if match else ()
        if not match or not meanings or (cut and not (cut > 1 and set(before) & set(meanings))):
            continue
        if match["k"] and k is None:
            return None
        index = int(match["index"]) if match["index"] else k
        if match["shift"] and index is not None:
            index += int(match["shift"].replace(" ", ""))
        is_answer = not match["index"] and any(word in words for word in _ANSWERS)
        final = bool(match["final"]) or is_answer
        return Label(meanings, None if final else index, final)
    return None


def _of_side_work(name: str, index: str | None, k: int | None) -> Label | None:
    if index is None or index.isdigit():
        return Label((name,), int(index) if index else k)
    return None if k is None else Label((name,), k + int(index[1:] or 0))


def read_label(text: str, k: int | None = None) -> Label | None:
    """`k` is the iteration that an earlier line `k = …` announced."""
    if len(text.strip()) > _LONGEST:
        return None
    text = normalise(text.replace("∆", "Δ").replace("▽", "∇"))[0].strip(" &")
    text = _SECOND.sub("hessian", re.sub(r"\\?nabla|f'(?!')", "∇", text))
    text = _ALL_VARIABLES.sub("(x)", text)
    while lead := _LEAD.match(text):
        text = text[lead.end() :]
    if re.fullmatch(r"(?:min|max)\s*f\s*(?:\(x\))?", text.lstrip("\\")):
        return Label(("f",), None, final=True)
    if side := side_label(text):
        return _of_side_work(*side, k)
    if norm := _NORM.fullmatch(text):
        inner = _plain_label(norm[1] or norm[2], k)
        is_gradient = inner and inner.meanings[0] in ("gradient", "residual")
        return replace(inner, meanings=("gradient_norm",)) if inner and is_gradient else None
    text, inversions = _INVERSE.subn(" ", text)
    label = _plain_label(text, k)
    if label and inversions:
        inverses = tuple(_INVERSES[name] for name in label.meanings if name in _INVERSES)
        return replace(label, meanings=inverses) if inverses and inversions == 1 else None
    return label
