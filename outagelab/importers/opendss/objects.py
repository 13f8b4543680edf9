"""Passes a script's new and edited objects on to the engine, vetted."""

import re
import shutil
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from outagelab.errors import InputError, Problem, suggest
from outagelab.importers.ledger import Ledger
from outagelab.importers.opendss import paths, vetting
from outagelab.importers.opendss.engine import Engine
from outagelab.importers.opendss.syntax import Parameter, parameters, quoted

_CODES = ("linecode", "linegeometry", "linespacing", "wiredata", "cndata", "tsdata", "xfmrcode")
_REMEMBERED = ("units", "linecode", "useactual")
_NAMES_A_FILE = re.compile(r"\s*(file|sngfile|dblfile)\s*=", re.IGNORECASE)


class Objects:
    """`said` keeps each object's units and code, which OpenDSS forgets on `like=` or `r1=`."""

    def __init__(self, engine: Engine, ledger: Ledger) -> None:
        self.engine, self.ledger = engine, ledger
        self.said: dict[tuple[str, str], dict[str, str]] = {}
        self.unread: list[str] = []
        self.kind, self.name = "", ""  # the active object
        self.allows_duplicates = False
        self._copies = count()

    def select(self, label: str) -> bool:
        """Make an object the active one, and say whether its class is read."""
        kind, dot, name = label.lower().partition(".")
        self.kind, self.name = (kind, name) if dot else (self.kind, kind)
        if self.kind not in (*self.engine.classes, *vetting.NEWER_CLASSES, "circuit"):
            cause = f"OpenDSS has no class {self.kind!r}"
            raise InputError(Problem(cause, suggest(self.kind, self.engine.classes)))
        return self.kind in vetting.READ_CLASSES

    @property
    def label(self) -> str:
        return f"{self.kind}.{self.name}"

    def new(self, label: str, given: list[Parameter], folder: Path) -> None:
        if self.select(label):
            self._new_object(given, folder)
        elif self.kind == "circuit":
            self.engine.run(f"new {quoted(self.label)}")
            self.select("vsource.source")
            self.said[self.kind, self.name] = {}
            self.edit(given, folder)
        elif self.kind in vetting.UNREAD_EQUIPMENT:
            self.unread.append(self.label)

    def _new_object(self, given: list[Parameter], folder: Path) -> None:
        verb, is_element = "new", self.kind not in (*_CODES, "loadshape", "tcc_curve")
        while is_element and self.allows_duplicates and (self.kind, self.name) in self.said:
            self.name += "+"
        if is_element and (self.kind, self.name) in self.said:
            verb = "edit"
            self.ledger.assume("Where a name is defined twice, the later values win.", self.label)
        self.said.setdefault((self.kind, self.name), {})
        self.send(verb, given, folder)

    def edit(self, given: list[Parameter], folder: Path) -> None:
        if (self.kind, self.name) in self.said:
            self.send("edit", given, folder)
        elif self.kind in vetting.READ_CLASSES:
            self.ledger.assume("Edits of objects that do not exist were skipped.", self.label)

    def send(self, verb: str, given: list[Parameter], folder: Path, label: str = "") -> None:
        vetted = list(self._vetted(given, folder))
        self._remember(vetted)
        self.engine.run(" ".join([verb, quoted(label or self.label), *map(str, vetted)]))

    def _remember(self, vetted: list[Parameter]) -> None:
        said = self.said.get((self.kind, self.name), {})
        for name, value, _ in vetted:
            if name == "like":
                said.update(self.said.get((self.kind, value.lower()), {}))
            elif name in _REMEMBERED:
                said[name] = value.lower()
        if "missing file" in said and said.get("useactual", "").startswith(("y", "t")):
            cause = f"the file {said['missing file']!r}, which sizes loads, cannot be read"
            raise InputError(Problem(cause, "Put it beside the script"))

    def _vetted(self, given: list[Parameter], folder: Path) -> Iterator[Parameter]:
        for parameter in vetting.named_in_full(self.kind, given):
            name = parameter.name
            if vetting.is_unsafe(self.kind, parameter):
                skipped = "Properties that can write files or load programs were skipped."
                self.ledger.assume(skipped, f"{self.label}.{name}")
            elif not (vetting.is_needless(self.kind, name) or self._acts_on_nothing(name)):
                yield from self._with_files_at_hand(parameter, folder)

    def _acts_on_nothing(self, name: str) -> bool:
        return name == "action" and "missing file" in self.said.get((self.kind, self.name), {})

    def _with_files_at_hand(self, parameter: Parameter, folder: Path) -> Iterator[Parameter]:
        """The engine reads a copy of each data file, so it never learns the model's folder."""
        if parameter.name in vetting.FILE_PROPERTIES:
            if copy := self._copy(parameter.value, folder):
                yield Parameter(parameter.name, copy)
        elif _NAMES_A_FILE.match(parameter.value) and (inner := parameters(parameter.value)):
            if copy := self._copy(inner[0].value, folder):
                words = map(str, [Parameter(inner[0].name, copy), *inner[1:]])
                yield parameter._replace(value=" ".join(words), opener="")
        else:
            yield parameter

    def _copy(self, name: str, folder: Path) -> str | None:
        copy = self.engine.scratch / f"data{next(self._copies)}.txt"
        try:
            shutil.copyfile(paths.find_file(name, folder), copy)
        except (InputError, OSError) as error:
            if self.kind != "loadshape":
                cause = f"the file {name!r} cannot be read"
                raise InputError(Problem(cause, "Put it beside the script")) from error
            self.ledger.assume("Load shapes whose files are missing were left empty.", self.label)
            self.said.get((self.kind, self.name), {})["missing file"] = name
            return None
        return copy.name
