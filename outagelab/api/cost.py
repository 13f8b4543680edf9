"""What interruptions cost."""

from typing import TYPE_CHECKING, Unpack

from outagelab.api.cost_tables import CostTable, default_costs, load_costs
from outagelab.api.evidence import Evidence, with_costs
from outagelab.api.options import EvidenceOptions, Method
from outagelab.decisions.costs.logged import logged_costs
from outagelab.decisions.costs.predicted import predicted_costs
from outagelab.decisions.costs.result import Costs
from outagelab.decisions.costs.table import has_payments
from outagelab.prediction.results import Prediction

if TYPE_CHECKING:
    from outagelab.api.networks import NetworkSource
    from outagelab.prediction.prepare import Prepared
    from outagelab.prediction.results import Simulation

__all__ = ["Costs", "cost"]


def cost(
    network: "NetworkSource | Prediction | None" = None,
    *,
    method: Method | None = None,
    trials: int | None = None,
    **options: Unpack[EvidenceOptions],
) -> Costs:
    """Cost and SAICI of a network, of a finished prediction or, with neither, of the stored log.

    A network's yearly means are exact, and simulated `years` give their spread; a `method` takes
    all figures from that one engine instead. With no `costs` the shipped uk_2013 applies, and a
    note says so. The other options are those of `rank`.
    """
    evidence = Evidence.of(options, method, trials)
    if isinstance(network, Prediction):
        evidence.refuse_for_finished(network, needs_cost=True)
        return predicted_costs(network, None)
    table = default_costs() if evidence.costs is None else load_costs(evidence.costs)
    if network is None:
        evidence.refuse_network_options()
        with evidence.selected() as (connection, scope):
            return logged_costs(connection, scope, table)
    evidence.refuse_log_options()
    prepared = evidence.prepare(network, table)
    if method is not None or trials is not None:
        return priced_run(evidence, prepared, table, evidence.predict(prepared))
    exact = evidence.exact()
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
    if has_payments(table):
        payments = evidence.predict(with_costs(prepared, table, only_payments=True))
    return predicted_costs(prediction, table.description, payments, spread)
