"""The expected reliability of a network."""

from pathlib import Path
from typing import Unpack

from outagelab.api.cost_tables import CostSource
from outagelab.api.defaults import DEFAULT_DB
from outagelab.api.networks import NetworkSource
from outagelab.api.options import StudySettings
from outagelab.api.scenarios import ScenarioSource
from outagelab.api.studies import prepare_study
from outagelab.prediction.assessment import run_analytic
from outagelab.prediction.results import Prediction

__all__ = ["Prediction", "assess"]


def assess(
    network: NetworkSource,
    *,
    scenario: ScenarioSource | None = None,
    costs: CostSource | None = None,
    use_fits: bool = False,
    log: str | None = None,
    db: str | Path = DEFAULT_DB,
    **settings: Unpack[StudySettings],
) -> Prediction:
    """Exact expected yearly indices for the system and its feeders, load points and components.

    network: a folder, a workbook, the name of a sample, or a `Network`.
    scenario: changes to make to it: a file, its name beside the network, a dict or a `Scenario`.
    costs: a cost table, or its file or name. It adds the cost of interruptions and SAICI.
    use_fits: take rates, ages and repair times from the stored fit, before the scenario acts.
    log, db: the log whose fit that is, where there are several, and the database.

    The settings beat those in the scenario's `[study]`:

    horizon_years (1): results are means over this many years from today's ages.
    momentary_minutes (None): interruptions up to this long count in MAIFI, not as sustained.
    planned ("include"): whether maintenance outages count.
    load_curves (False): whether a sequential simulation takes the load at the hour of the outage.
    cut_set_order (2): the most faults that overlap on closed loops, from 1 to 3.
    power_flow (False): whether each transfer through a tie must pass an AC power flow, at
        `power_flow_load` ("peak"), within `min_voltage_pu` (0.9), `max_voltage_pu` (1.1) and
        `max_loading` (1, the rating).
    """
    prepared = prepare_study(
        network, scenario=scenario, costs=costs, use_fits=use_fits, log=log, db=db, **settings
    )
    return run_analytic(prepared)
