"""Imports the libraries of the optional extras, and says how to get one that is missing."""

import importlib
from types import ModuleType

from outagelab.errors import InputError, Problem


def require(module: str, *, package: str, extra: str, purpose: str) -> ModuleType:
    """The module, which pip knows as `package` and which `purpose` needs."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        cause = f"{purpose} needs the package {package}, which cannot be loaded ({error})"
        remedy = f'Run: pip install {package} (or, in a checkout: pip install ".[{extra}]")'
        raise InputError(Problem(cause, remedy)) from error
