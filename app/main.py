"""The script that Streamlit runs. Start it with `outagelab dashboard`."""

import importlib.util
import sys
from pathlib import Path


def _make_importable() -> None:
    """Make this folder the package `app`, wherever it lies and whatever else has that name."""
    own = str(Path(__file__).resolve().with_name("__init__.py"))
    if getattr(sys.modules.get("app"), "__file__", None) != own:
        spec = importlib.util.spec_from_file_location("app", own)
        assert spec and spec.loader
        sys.modules["app"] = package = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(package)


_make_importable()

from app.shell import run  # noqa: E402

run()
