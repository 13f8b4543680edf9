"""Opens, saves and applies what-if scenarios."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from outagelab.api.networks import Network, NetworkSource, load_network
from outagelab.decisions.scenarios import applying
from outagelab.decisions.scenarios.actions import ACTIONS, COST_FIELDS
from outagelab.decisions.scenarios.files import (
    read_scenario,
    scenario_from_toml,
    scenarios_beside,
    write_scenario,
)
from outagelab.decisions.scenarios.model import Scenario
from outagelab.decisions.scenarios.parsing import SCENARIO_FIELDS, parse_scenario
from outagelab.tables.write_safely import check_destination

__all__ = [
    "ACTIONS",
    "COST_FIELDS",
    "SCENARIO_FIELDS",
    "Scenario",
    "ScenarioSource",
    "apply_scenario",
    "load_scenario",
    "save_scenario",
    "scenario_from_toml",
    "scenarios_of",
]

ScenarioSource = Scenario | Mapping[str, Any] | str | Path
"""A scenario, its document, its file, or the name of one in the network's `scenarios` folder."""


def load_scenario(scenario: ScenarioSource, *, network: NetworkSource | None = None) -> Scenario:
    """Read and check a scenario. `network` is needed only to find one by its name."""
    if isinstance(scenario, Scenario):
        return scenario
    if isinstance(scenario, Mapping):
        return parse_scenario(scenario)
    return read_scenario(scenario, None if network is None else load_network(network))


def save_scenario(scenario: ScenarioSource, out: str | Path, *, overwrite: bool = False) -> None:
    """Write a scenario as a TOML file. One that is there is replaced only with `overwrite`."""
    check_destination(Path(out), overwrite=overwrite)
    write_scenario(load_scenario(scenario), Path(out))


def apply_scenario(network: NetworkSource, scenario: ScenarioSource) -> Network:
    """The network after the scenario's changes. Its `notes` say what they left out."""
    loaded = load_network(network)
    return applying.apply_scenario(loaded, load_scenario(scenario, network=loaded)).network


def scenarios_of(network: NetworkSource) -> dict[str, Path]:
    """The scenario files in the network's `scenarios` folder, by name."""
    return scenarios_beside(load_network(network))
