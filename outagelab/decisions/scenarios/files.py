"""Reads and writes scenario files, and finds those that lie beside a network."""

import codecs
import re
import tomllib
from pathlib import Path

from outagelab.decisions.scenarios.model import Scenario
from outagelab.decisions.scenarios.parsing import parse_scenario
from outagelab.errors import InputError, Problem, suggest
from outagelab.network.files import sample_networks
from outagelab.network.model import Network
from outagelab.tables.write_safely import replacing

_MOST_BYTES = 20_000_000


def folder_beside(network: Network) -> Path | None:
    """The `scenarios` folder in the network's own, if it was read from a folder that has one."""
    folder = Path(network.files.get("components", "")).parent / "scenarios"
    if "components" in network.files and folder.is_dir():
        return folder
    sample = sample_networks().get(network.name)
    return sample / "scenarios" if sample and not network.files else None


def scenarios_beside(network: Network) -> dict[str, Path]:
    folder = folder_beside(network)
    return {path.stem: path for path in sorted(folder.glob("*.toml"))} if folder else {}


def read_scenario(source: str | Path, network: Network | None = None) -> Scenario:
    """The scenario in a file, or the one of that name beside the network."""
    path, beside = Path(source), scenarios_beside(network) if network else {}
    name = str(source).removesuffix(".toml")
    if not path.is_file():
        if name not in beside:
            remedy = suggest(name, beside) if beside else "Give the path of a TOML file"
            raise InputError(Problem("there is no such scenario", remedy, str(source)))
        path = beside[name]
    return scenario_from_toml(_text(path), path.stem, str(path))


def scenario_from_toml(text: str, name: str = "scenario", file: str | None = None) -> Scenario:
    text = re.sub(r"\r+\n|\r", "\n", text.removeprefix("\ufeff"))
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        remedy = 'Put text in straight "quotes", and write numbers like 12500.5'
        cause = f"this is not valid TOML: {error}"
        raise InputError(Problem(cause, remedy, file, int(line[1]) if line else None)) from None
    if not document:
        raise InputError(Problem("the scenario is empty", "Add a [[change]]", file))
    return parse_scenario(document, name, file, text)


def write_scenario(scenario: Scenario, path: Path) -> None:
    with replacing(path) as stream:
        stream.write(scenario.to_toml().encode())


def _text(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            content = stream.read(_MOST_BYTES + 1)
    except OSError as error:
        cause = f"the file cannot be read ({error.strerror})"
        raise InputError(Problem(cause, "Check its permissions", str(path))) from error
    if len(content) > _MOST_BYTES:
        raise InputError(Problem("too large for a scenario", "Give a TOML file", str(path)))
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if is_utf16 else "utf-8")
    except UnicodeDecodeError as error:
        row = content[: error.start].count(b"\n") + 1
        problem = Problem("this is not UTF-8 text", "Save it as UTF-8", str(path), row)
        raise InputError(problem) from None
