"""Monte Carlo simulation of a network."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from outagelab.api.cost_tables import CostSource
from outagelab.api.defaults import DEFAULT_DB
from outagelab.api.networks import NetworkSource, load_network
from outagelab.api.scenarios import ScenarioSource, load_scenario
from outagelab.api.studies import open_costs, prepare_study
from outagelab.prediction.sampling import Method, Sampling
from outagelab.prediction.simulation import Progress, Simulation, run_simulation

__all__ = ["Simulation", "simulate"]


def simulate(
    network: NetworkSource,
    *,
    method: Method | None = None,
    years: int | None = None,
    trials: int | None = None,
    precision: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    scheduler: str | None = None,
    targets: Mapping[str, float] | None = None,
    scenario: ScenarioSource | None = None,
    costs: CostSource | None = None,
    use_fits: bool | str = False,
    save: bool = False,
    log: str | None = None,
    db: str | Path = DEFAULT_DB,
    progress: Progress | None = None,
    **settings: Any,
) -> Simulation:
    """Estimate the yearly indices, with standard errors. The same seed gives the same result.

    The method is sequential, or multinomial if `trials` is given. `precision` stops the run once
    the standard errors of SAIFI, SAIDI and ENS are that share of their values. `targets` asks for
    the chance that a year's index is above a value. `save` stores the run with its inputs, and
    `log` also writes its outages as a log of that name. Ctrl-C returns the part that is done.
    `scheduler` is the address of a Dask scheduler to run on in place of threads.
    The other options are those of `assess`.
    """
    sampling = Sampling(
        method=method or ("sequential" if trials is None else "multinomial"),
        years=years,
        trials=trials,
        precision=precision,
        seed=seed,
        threads=threads,
        scheduler=scheduler,
        targets=dict(targets or {}),
    )
    loaded, table = load_network(network), open_costs(costs)
    chosen = None if scenario is None else load_scenario(scenario, network=loaded)
    prepared = prepare_study(
        loaded, use_fits=use_fits, db=db, scenario=chosen, costs=table, **settings
    )
    if not save and log is None:
        return run_simulation(prepared, sampling, progress)[0]
    from outagelab.prediction.storing import run_and_store

    document, prices = chosen.to_dict() if chosen else None, table.to_frame() if table else None
    return run_and_store(prepared, sampling, progress, db, log, scenario=document, costs=prices)
