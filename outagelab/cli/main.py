"""The `outagelab` command."""

import importlib
import pkgutil
import sys
from typing import Annotated

import typer

from outagelab import __version__
from outagelab.cli import commands
from outagelab.errors import InputError

EXIT_BAD_INPUT = 2


def build_app() -> typer.Typer:
    """The application with every command. Commands import their libraries only when run."""
    app = typer.Typer(
        help="Reliability of electricity distribution networks.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_common_options)
    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}").register(app)
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run one command and exit: 0 on success, 2 for a problem in the input."""
    try:
        build_app()(arguments, prog_name="outagelab")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(EXIT_BAD_INPUT)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"outagelab {__version__}")
        raise typer.Exit


def _common_options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass
