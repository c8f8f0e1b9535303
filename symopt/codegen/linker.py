"""Gathers everything that a method reaches into one source file."""

from __future__ import annotations

import builtins
import re
from collections.abc import Iterable, Mapping
from importlib import import_module
from types import ModuleType
from typing import Any

from symopt.codegen.definitions import contents_of, definition
from symopt.codegen.formula_code import Code, formula_code
from symopt.codegen.unrolled_cholesky import cholesky_code
from symopt.codegen.writer import wrapped
from symopt.formulas.formula import Formula

RUNTIME = "symopt.codegen.runtime"
PROVIDED = f"{RUNTIME}.provided"
FORMULAS, METHOD, SUPPORT = "The formulas", "The method", "Float arithmetic"
LARGEST_WITHOUT_SCIPY = 200

# What is imported from these modules is replaced by the chosen back end's function of that name.
_REPLACED = ("symopt.arithmetic.linear", "symopt.arithmetic.roots", f"{RUNTIME}.dense")

Place = tuple[str, Any]  # a module and a name in it (None for the module itself)


class Linker:
    """`sections` holds the definitions, each after those that it uses."""

    def __init__(
        self, size: int, unrolled: bool, settings: Mapping[str, Any], taken: Iterable[str] = ()
    ) -> None:
        self.size = size if unrolled else None
        first = ["tuples"] if unrolled else ["lapack"] if size > LARGEST_WITHOUT_SCIPY else []
        self._back_end = [f"{RUNTIME}.{name}" for name in (*first, "dense", "fits", "scalars")]
        self._constants = {
            name: value for name, value in settings.items() if isinstance(value, str | bool | None)
        }
        self.sections: dict[str, list[str]] = {SUPPORT: [], FORMULAS: [], METHOD: []}
        self.settings: set[str] = set()
        self._taken = {*taken, *contents_of(PROVIDED).sources, *vars(builtins)}
        self._names: dict[Any, str] = {}
        self._linked: set[Any] = set()
        self._imports: dict[Place, str] = {}
        self._link(("numpy", None), "np")

    def reserve(self, wanted: Iterable[Any]) -> None:
        """Link things that other source already knows by their own names."""
        places = [_place_of(each) for each in wanted]
        for module, name in places:
            if self._name((module, name), name or module) != (name or module):
                raise NameError(f"{name} from {module} clashes with another name in the file")
        for module, name in places:
            self._link((module, name), name or module)

    def name_of(self, thing: Any) -> str:
        """The name in the file of a formula, a function or a class."""
        if not isinstance(thing, Formula):
            return self.named(thing.__module__, thing.__name__)
        name = self._name(thing, thing.name)
        if thing not in self._linked:
            self._linked.add(thing)
            self._add_code(FORMULAS, formula_code(thing, name, self.size))
        return name

    def named(self, module: str, name: str) -> str:
        """The name in the file of what this module means by that name."""
        contents = contents_of(module)
        if name in contents.sources:
            value = getattr(import_module(module), name)
            is_formula = isinstance(value, Formula)
            return self.name_of(value) if is_formula else self._link((module, name), name)
        home, original = contents.imports[name]
        if original is None or not home.startswith("symopt"):
            return self._link((home, original), name)
        if home == PROVIDED:
            return name
        if home in _REPLACED:
            return self.primitive(original)
        return self.named(home, original)

    def primitive(self, name: str) -> str:
        """The name in the file of a function on floats."""
        if name == "cholesky" and self.size is not None:
            if name not in self._linked:
                self._linked.add(name)
                self._add_code(SUPPORT, cholesky_code(self.size))
            return name
        for module in self._back_end:
            if name in contents_of(module).sources:
                return self.named(module, name)
        if name.startswith("np.") or name in ("abs", "max", "min"):
            return name
        getattr(import_module("math"), name)
        return self._link(("math", name), name)

    def _name(self, key: Any, wanted: str) -> str:
        if key not in self._names:
            while wanted in self._taken:
                wanted += "_"
            self._taken.add(wanted)
            self._names[key] = wanted
        return self._names[key]

    def _add_code(self, section: str, code: Code) -> None:
        text = code.text
        for call in sorted(code.calls):
            if (name := self.primitive(call)) != call:
                text = re.sub(rf"(?<![\w.]){call}\b", name, text)
        self.sections[section].append(text)

    def _link(self, place: Place, wanted: str) -> str:
        name = self._name(place, wanted)
        if place not in self._linked:
            self._linked.add(place)
            if place[0].startswith("symopt"):
                self._add_definition(*place)
            else:
                self._imports[place] = name
        return name

    def _add_definition(self, module: str, name: str) -> None:
        whole = definition(module, name)
        read = {*whole.settings, *whole.globals}
        constants = tuple(pair for pair in self._constants.items() if pair[0] in read)
        found = definition(module, name, constants) if constants else whole
        names = {each: self.named(module, each) for each in (*found.globals, name)}
        if renames := tuple(pair for pair in names.items() if pair[0] != pair[1]):
            found = definition(module, name, constants, renames)
        self.settings |= found.settings
        section = METHOD if module.startswith("symopt.methods") else SUPPORT
        self.sections[section].append(found.text)

    def import_lines(self) -> list[str]:
        lines: list[str] = []
        members: dict[str, list[str]] = {}
        for (module, original), name in self._imports.items():
            alias = "" if name == (original or module) else f" as {name}"
            if original is None:
                lines.append(f"import {module}{alias}")
            else:
                members.setdefault(module, []).append(original + alias)
        for module, names in sorted(members.items()):
            brackets = wrapped(f"from {module} import (", sorted(names), ")")
            plain = f"from {module} import {', '.join(sorted(names))}"
            lines += brackets if len(brackets) > 1 else [plain]
        return lines


def _place_of(thing: Any) -> Place:
    if isinstance(thing, tuple):
        return thing[1], thing[0]
    if isinstance(thing, ModuleType):
        return thing.__name__, None
    return thing.__module__, thing.__name__
