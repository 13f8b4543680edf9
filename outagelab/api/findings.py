"""Gathers what a report says of a log and of a network."""

from collections.abc import Callable
from typing import Any, TypeVar

from outagelab.api.cost import cost, priced_run
from outagelab.api.cost_tables import CostTable
from outagelab.api.evidence import Evidence, with_costs
from outagelab.api.indices import indices
from outagelab.api.loads import loads, rejected_rows
from outagelab.api.networks import NetworkSource, load_network
from outagelab.api.rank import rank, rank_log
from outagelab.api.scenarios import load_scenario
from outagelab.api.workbench.browse import daily_saidi
from outagelab.errors import InputError
from outagelab.reporting.completeness import filled_shares
from outagelab.reporting.logged import LogFindings
from outagelab.reporting.notes import TO_THE_WRITER
from outagelab.reporting.predicted import NetworkFindings

Found = TypeVar("Found")

_MOST_YEARS_BY_MONTH = 2


def log_findings(evidence: Evidence, table: CostTable, *, must_price: bool) -> LogFindings:
    """One connection is held throughout, so that no load can fall between two figures."""
    notes: list[str] = []
    with evidence.selected() as (connection, scope):
        filled = filled_shares(connection, scope)
        where: dict[str, Any] = {"db": evidence.db, "log": scope.log.name}
        chosen = where | evidence.selection()
        every_day = {name: value for name, value in chosen.items() if name != "major_event_days"}
        costs = _unless_refused(
            lambda: cost(costs=table, **chosen), _no_cost(table), notes, must_price
        )
        priced = table if costs else None
        ranking = _unless_refused(
            lambda: rank_log(evidence, "crpi", None, priced), "ranking", notes
        )
        period = "year" if scope.period.years > _MOST_YEARS_BY_MONTH else "month"
        trend = indices(by=period, **every_day)
        place = "feeder" if scope.has("feeder") else "region"
        groups = [indices(by=by, **every_day) for by in (place, "cause") if scope.has(by)]
        notes += [
            f"On the chart by {grouped.by[0]}: {note}"
            for grouped in groups
            for note in grouped.notes
            if note not in trend.notes
        ]
        results = (trend, ranking, costs)
        return LogFindings(
            scope=scope,
            trend=trend,
            groups=groups,
            daily=daily_saidi(**every_day),
            ranking=ranking,
            costs=costs,
            loads=loads(**where).loads,
            rejected=rejected_rows(**where),
            filled=filled,
            notes=(*(note for result in results if result for note in result.notes), *notes),
        )


def network_findings(
    evidence: Evidence, network: NetworkSource, table: CostTable, *, must_price: bool
) -> NetworkFindings:
    notes: list[str] = []
    loaded = load_network(network)
    source = evidence.given.get("scenario")
    scenario = None if source is None else load_scenario(source, network=loaded)
    plain = evidence.prepare(loaded, None)
    priced = _unless_refused(lambda: with_costs(plain, table), _no_cost(table), notes, must_price)
    prepared, exact = priced or plain, evidence.exact()
    expected, simulated = exact.predict(prepared), evidence.single_years(prepared)
    ranking = rank(expected)
    return NetworkFindings(
        network=prepared.network,
        scenario=scenario.name if scenario else None,
        expected=expected,
        simulated=simulated,
        ranking=ranking,
        costs=priced_run(exact, priced, table, expected, simulated) if priced else None,
        notes=(*ranking.notes, *(simulated.notes if simulated else ()), *notes),
    )


def _no_cost(table: CostTable) -> str:
    return f"cost, as the table {table.name} does not fit"


def _unless_refused(
    find: Callable[[], Found], part: str, notes: list[str], is_required: bool = False
) -> Found | None:
    """A part that the data cannot support gives way to a note, unless the user asked for it."""
    try:
        return find()
    except InputError as error:
        if is_required:
            raise
        causes = "; ".join(dict.fromkeys(problem.cause for problem in error.problems))
        remedies = (
            f"{problem.remedy.rstrip('.')}." for problem in error.problems if problem.remedy
        )
        notes.append(f"The report has no {part}: {causes}. {TO_THE_WRITER} {' '.join(remedies)}")
        return None
