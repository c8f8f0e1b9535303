"""The reader's choices for an answer. None of them changes what was computed."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any

from symopt.errors import InputError, choose

FORMATS = ("text", "json", "markdown", "latex", "html")
LANGUAGES = ("en", "zh")
_STEP_LETTERS = {"lambda": "λ", "λ": "λ", "alpha": "α", "α": "α", "t": "t"}
_MOST_DECIMALS = 50


@dataclass(frozen=True)
class Style:
    lang: str = "en"
    first_index: int = 0
    step_letter: str = "λ"
    decimals: int | None = None  # places after the point; six significant digits otherwise
    all_steps: bool = False
    fragment: bool = False  # LaTeX or HTML to go inside another document
    bold: bool = False  # for a terminal

    @classmethod
    def of(cls, choices: dict[str, Any]) -> Style:
        checked = {}
        for name, value in choices.items():
            try:
                choose(name, (field.name for field in fields(cls)))
                if value is not None:
                    checked[name] = _checked(name, value)
            except InputError as error:
                raise error.about("--" + name.replace("_", "-")) from None
        return cls(**checked)

    def check_suits(self, format: str) -> None:
        if self.fragment and format not in ("latex", "html"):
            raise InputError(
                "{option} is not an option of {method}",
                option="--fragment",
                method=f"--format {format}",
            )


def _checked(name: str, value: Any) -> Any:
    match name:
        case "lang":
            return choose(value, LANGUAGES)
        case "first_index":
            return int(choose(str(value), ("0", "1")))
        case "step_letter":
            return _STEP_LETTERS[choose(value, _STEP_LETTERS)]
        case "decimals":
            if str(value) not in map(str, range(_MOST_DECIMALS + 1)):
                raise InputError(
                    "a whole number from {least} to {most} is needed", least=0, most=_MOST_DECIMALS
                )
            return int(value)
    if not isinstance(value, bool):
        raise InputError("true or false is needed")
    return value
