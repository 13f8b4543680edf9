"""Reads and writes scenario files, and finds those that lie beside a network."""

import re
from pathlib import Path

from outagelab.decisions.scenarios.model import Scenario
from outagelab.decisions.scenarios.parsing import parse_scenario
from outagelab.errors import InputError, Problem, suggest
from outagelab.network.files import sample_networks
from outagelab.network.model import Network, file_of
from outagelab.tables.formats.documents import parse_toml, read_document
from outagelab.tables.write_safely import replacing


def folder_beside(network: Network) -> Path | None:
    """The `scenarios` folder in the network's own, if it was read from a folder that has one."""
    if (file := file_of(network, "components")) != "components":
        return folder if (folder := Path(file).parent / "scenarios").is_dir() else None
    sample = sample_networks().get(network.name)
    return sample / "scenarios" if sample else None


def scenarios_beside(network: Network) -> dict[str, Path]:
    folder = folder_beside(network)
    return {path.stem: path for path in sorted(folder.glob("*.toml"))} if folder else {}


def read_scenario(source: str | Path, network: Network | None = None) -> Scenario:
    """The scenario in a file, or the one of that name beside the network."""
    path, beside = Path(source), scenarios_beside(network) if network else {}
    name = str(source).removesuffix(".toml")
    if not path.exists() or (path.is_dir() and name in beside):
        if name not in beside:
            remedy = suggest(name, beside) if beside else "Give the path of a TOML file"
            raise InputError(Problem("there is no such scenario", remedy, str(source)))
        path = beside[name]
    return scenario_from_toml(_text(path), path.stem, str(path))


def scenario_from_toml(text: str, name: str = "scenario", file: str | None = None) -> Scenario:
    text = re.sub(r"\r+\n|\r", "\n", text.removeprefix("\ufeff"))
    document = parse_toml(text, file)
    if not document:
        raise InputError(Problem("the scenario is empty", "Add a [[change]]", file))
    return parse_scenario(document, name, file, text)


def write_scenario(scenario: Scenario, path: Path) -> None:
    with replacing(path) as stream:
        stream.write(scenario.to_toml().encode())


def _text(path: Path) -> str:
    document = read_document(path, "a scenario in TOML")
    if document.is_guessed:
        row = next(n for n, line in enumerate(document.text.split("\n"), 1) if not line.isascii())
        raise InputError(Problem("this is not UTF-8 text", "Save it as UTF-8", str(path), row))
    return document.text
