"""What interruptions cost."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from outagelab.api.cost_tables import CostSource, CostTable, default_costs, load_costs
from outagelab.api.defaults import DEFAULT_DB
from outagelab.api.evidence import Evidence, with_costs
from outagelab.decisions.costs.logged import logged_costs
from outagelab.decisions.costs.predicted import predicted_costs
from outagelab.decisions.costs.result import Costs
from outagelab.history.period import DayLike
from outagelab.prediction.breakdown import Prediction

if TYPE_CHECKING:
    from outagelab.api.networks import NetworkSource
    from outagelab.api.scenarios import ScenarioSource
    from outagelab.prediction.prepare import Prepared
    from outagelab.prediction.simulation import Simulation

__all__ = ["Costs", "cost"]


def cost(
    network: "NetworkSource | Prediction | None" = None,
    *,
    costs: CostSource | None = None,
    scenario: "ScenarioSource | None" = None,
    use_fits: bool | str = False,
    method: Literal["analytic", "multinomial", "sequential"] | None = None,
    trials: int | None = None,
    years: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    planned: str | None = None,
    momentary_minutes: float | None = None,
    db: str | Path = DEFAULT_DB,
    log: str | None = None,
    from_date: DayLike | None = None,
    to_date: DayLike | None = None,
    major_event_days: str | None = None,
    where: Mapping[str, Any] | None = None,
    customers_served: float | None = None,
    **settings: Any,
) -> Costs:
    """Cost and SAICI of a network, of a finished prediction or, with neither, of the stored log.

    A network's yearly means are exact, and simulated `years` give their spread; a `method` takes
    all figures from that one engine instead. With no `costs` the shipped uk_2013 applies, and a
    note says so. The other options are those of `simulate` or, for a log, of `indices`.
    """
    evidence = Evidence.among(locals())
    if isinstance(network, Prediction):
        evidence.refuse_for_finished(network, costs, needs_cost=True)
        return predicted_costs(network, None)
    table = default_costs() if costs is None else load_costs(costs)
    if network is None:
        evidence.refuse_network_options()
        with evidence.selected() as (connection, scope):
            return logged_costs(connection, scope, table)
    evidence.refuse_log_options()
    prepared = evidence.prepare(network, table)
    if method is not None or trials is not None:
        return priced_run(evidence, prepared, table, evidence.predict(prepared))
    exact = Evidence(db=db)
    spread = evidence.single_years(prepared)
    return priced_run(exact, prepared, table, exact.predict(prepared), spread)


def priced_run(
    evidence: Evidence,
    prepared: "Prepared",
    table: CostTable,
    prediction: Prediction,
    spread: "Simulation | None" = None,
) -> Costs:
    """Internal. The engines sum one cost, so the payments in it take a second, identical run."""
    payments = None
    if table.has_payments and getattr(prediction, "stopped_by", None) != "interrupted":
        payments = evidence.predict(with_costs(prepared, table, only_payments=True))
    return predicted_costs(prediction, table.description, payments, spread)
