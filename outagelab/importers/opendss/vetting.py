"""What of a script may reach the engine.

OpenDSS's own switches stop shell commands and the editor. They do not stop `Show`, `Export`,
`Save`, `debugtrace` or `action=dblsave` from writing files, nor `usermodel` from loading a library.
So only the classes, properties and options that describe the circuit are passed on.
"""

from collections.abc import Iterator

from outagelab.errors import InputError, Problem, suggest
from outagelab.importers.opendss.engine import property_names
from outagelab.importers.opendss.syntax import Parameter, full_name

SWITCHING_CLASSES = ("fuse", "recloser", "relay", "swtcontrol")

AUXILIARY_CLASSES = ("loadshape", "tcc_curve", "capcontrol", "sensor")
"""They are not imported, but bear on how OpenDSS sizes loads and sets taps."""

READ_CLASSES = (
    *("vsource", "line", "transformer", "autotrans", "reactor", "capacitor", "load"),
    *("generator", "pvsystem", "storage", "regcontrol", "energymeter"),
    *("linecode", "linegeometry", "linespacing", "wiredata", "cndata", "tsdata", "xfmrcode"),
    *SWITCHING_CLASSES,
    *AUXILIARY_CLASSES,
)

UNREAD_EQUIPMENT = (
    *("isource", "vccs", "indmach012", "upfc", "vsconverter", "windgen", "generic5"),
    *("gicline", "gictransformer", "gicsource"),
)
NEWER_CLASSES = ("windgen", "generic5", "fmonitor")

OPTIONS = (
    *("voltagebases", "defaultbasefrequency", "basefrequency", "earthmodel", "%normal"),
    *("allocationfactors", "cfactors", "numallociterations", "loadmult"),
    *("maxiterations", "maxcontroliter", "controlmode"),
)

FILE_PROPERTIES = ("csvfile", "sngfile", "dblfile", "pqcsvfile")

_WRITING_OR_RUNNING = (
    *("debugtrace", "usermodel", "userdata", "shaftmodel", "shaftdata"),
    *("dynadll", "dynadata"),
)
_SHAPES = ("yearly", "daily", "duty")
_OF_UNREAD_CLASSES = (
    *("spectrum", "growth", "cvrcurve", "effcurve", "p-tcurve", "tyearly", "tdaily", "tduty"),
    *("rcurve", "lcurve", "dynamiceq", "dynout", "controlsignal", "memorymapping"),
)


def named_in_full(kind: str, given: list[Parameter]) -> Iterator[Parameter]:
    """Each parameter under its property's full name, so that none slips through by position."""
    known, position = property_names(kind), -1
    for parameter in given:
        if not parameter.name:
            name = known[position + 1] if position + 1 < len(known) else None
        else:
            name = full_name(parameter.name, known)
        if name is not None:
            position = known.index(name)
            yield parameter._replace(name=name)
        # Later versions of OpenDSS have renamed the trip settings, which are not read anyway.
        elif kind not in (*SWITCHING_CLASSES, *AUXILIARY_CLASSES) or _looks_read(parameter.name):
            word = parameter.name or parameter.value
            raise InputError(Problem(f"a {kind} has no property {word!r}", suggest(word, known)))


def _looks_read(name: str) -> bool:
    return name.startswith(("mon", "swi", "sta", "enab"))


def is_unsafe(kind: str, parameter: Parameter) -> bool:
    """The actions that open a switch or normalise a load shape are part of the circuit."""
    if parameter.name != "action":
        return parameter.name in _WRITING_OR_RUNNING
    normalises = kind == "loadshape" and full_name(parameter.value.lower(), ["normalize"])
    return not (normalises or kind in SWITCHING_CLASSES)


def is_needless(kind: str, name: str) -> bool:
    """A load keeps its shapes, since one that holds actual values sets the load's kW."""
    return name in _OF_UNREAD_CLASSES or (name in _SHAPES and kind != "load")
