"""What the report says of a log: its history, its assumptions and the quality of its data."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import Protocol

import polars as pl

from outagelab.charts.history import Daily, Grouped, daily_saidi_chart, groups_chart, trend_chart
from outagelab.decisions.costs.result import Costs
from outagelab.decisions.ranking.pareto import Ranking
from outagelab.history.figures import Figures
from outagelab.history.selection import Scope
from outagelab.history.wording import counted
from outagelab.reporting.document import (
    Block,
    Bullets,
    Figure,
    Paragraph,
    listed,
    number,
    table_of,
)
from outagelab.reporting.indices import GROUP_HEADERS, INDICES, in_minutes, index_table

col = pl.col

_GROUP_BARS, _MOST_PERIODS, _MOST_DAYS, _MOST_REASONS, _MOST_LOADS = 10, 24, 10, 8, 20
_CHOICES = {"include": "count", "exclude": "are left out", "only": "alone count"}


class LogIndices(Grouped, Protocol):
    """The result of `indices`."""

    @property
    def system(self) -> Figures: ...
    @property
    def per_year(self) -> Figures: ...
    @property
    def per_year_without_major_event_days(self) -> Figures: ...
    @property
    def major_event_days(self) -> pl.DataFrame: ...
    @property
    def needs(self) -> Mapping[str, Sequence[str]]: ...
    @property
    def notes(self) -> tuple[str, ...]: ...


@dataclass(frozen=True, kw_only=True)
class LogFindings:
    """`trend` is by year or month. `filled` has each column's share of rows with a value."""

    scope: Scope
    trend: LogIndices
    groups: Sequence[LogIndices]
    daily: Daily
    ranking: Ranking | None
    costs: Costs | None
    loads: pl.DataFrame
    rejected: pl.DataFrame
    filled: pl.DataFrame
    notes: tuple[str, ...]

    @property
    def name(self) -> str:
        """Such as: the simulated log 'run', 2001-01-01 to 2010-12-31."""
        log, period = self.scope.log, self.scope.period
        dates = f", {period.first_day} to {period.last_day}" if period.first_day else ""
        return f"the {'simulated ' * log.simulated}log {log.name!r}{dates}"


def history_blocks(found: LogFindings) -> Iterator[Block]:
    trend = found.trend
    yield Paragraph(f"The IEEE 1366 indices of {found.name}.")
    columns = {
        "Per year": trend.per_year,
        "Per year, without major event days": trend.per_year_without_major_event_days,
        "Whole period": trend.system,
    }
    yield index_table("Indices", {name: vars(figures) for name, figures in columns.items()})
    if trend.groups.height > 1:
        yield Figure(trend_chart(trend))
        yield _periods(trend)
    if found.daily.days.height:
        yield Figure(daily_saidi_chart(found.daily))
    days = trend.major_event_days.sort("customer_minutes", "saidi_minutes", descending=True)
    yield table_of(
        "Major event days"
        + f": the worst {_MOST_DAYS} of {days.height:,}" * (days.height > _MOST_DAYS),
        days.head(_MOST_DAYS),
        {
            "day": "Day",
            "customer_minutes": "Customer-minutes",
            "saidi_minutes": "SAIDI (min)",
            "threshold_minutes": "Threshold (min)",
        },
    )
    for grouped in found.groups:
        if grouped.groups.height > 1:
            yield Figure(groups_chart(grouped, bars=_GROUP_BARS))


def _periods(trend: LogIndices) -> Block:
    ordinary = trend.groups_without_major_event_days.select(
        "id", ordinary_saifi="saifi", ordinary_saidi_hours="saidi_hours"
    )
    rows = in_minutes(trend.groups.join(ordinary, on="id", how="left", maintain_order="left"))
    headers = {"id": trend.by[0].capitalize(), "interruptions": "Interruptions"}
    headers |= {} if rows["saifi"].count() else {"customer_minutes": "Customer-minutes"}
    headers |= GROUP_HEADERS | {
        "ordinary_saifi": "SAIFI without major event days",
        "ordinary_saidi_hours": "SAIDI without them (min)",
    }
    part = f": the last {_MOST_PERIODS} of {rows.height:,}" * (rows.height > _MOST_PERIODS)
    return table_of(f"By {trend.by[0]}{part}", rows.tail(_MOST_PERIODS), headers)


def log_assumptions(found: LogFindings) -> Bullets:
    scope, served = found.scope, found.scope.served.mean_customers
    chosen, zone = scope.selection, scope.log.timezone
    items = [
        f"An interruption is sustained if it lasts longer than {scope.momentary_minutes:g} "
        "minutes. Momentary ones have a cost, but count in neither SAIFI, SAIDI nor CRPI.",
        f"Planned outages {_CHOICES[chosen.planned]}.",
        "Major event days are found by the 2.5 beta method for the whole system. In the priorities "
        f"and the cost they {_CHOICES[chosen.major_event_days]}.",
        f"Durations are true across the clock changes of {zone}."
        if zone
        else "Times are taken as written, with no allowance for clock changes.",
        f"Customers served average {number(round(served))}; each year's sums are divided by that "
        "year's count."
        if served
        else "The number of customers served is not known.",
    ]
    return Bullets("The log", [*filter_sentences(scope), *items])


def filter_sentences(scope: Scope) -> list[str]:
    return [
        f"Only rows count whose {scope.log_columns.name_of(column)} is "
        f"{' or '.join('empty' if value is None else repr(value) for value in values)}."
        for column, values in scope.filters.items()
    ]


def log_quality(found: LogFindings) -> Iterator[Block]:
    loads = found.loads.filter(col("rows_read") > 0)
    # Folders say nothing to a reader, and may say too much about the writer's machine.
    names = pl.Series([PureWindowsPath(file).name for file in loads["file"]], dtype=pl.String)
    yield table_of(
        "Files loaded"
        + f": the last {_MOST_LOADS} of {loads.height:,}" * (loads.height > _MOST_LOADS),
        loads.with_columns(file=names).tail(_MOST_LOADS),
        {
            "file": "File",
            "kind": "Holds",
            "rows_read": "Rows read",
            "rows_accepted": "Accepted",
            "rows_rejected": "Rejected",
            "rows_already_stored": "Already stored",
        },
    )
    reasons = found.rejected.group_by(reason="rejected_because", field="rejected_field").len()
    yield table_of(
        f"Commonest reasons for the {counted(found.rejected.height, 'row')} that the log lacks",
        reasons.sort(-col("len").cast(pl.Int64), "reason", "field").head(_MOST_REASONS),
        {"reason": "Reason", "field": "Column", "len": "Rows"},
    )
    headers = {"column": "Column", "empty": "Empty cells", "share": "Filled"}
    yield table_of("How complete the selected rows are", found.filled, headers)
    yield Bullets("Indices that this log cannot give", list(_needs(found.trend.needs)))


def _needs(needs: Mapping[str, Sequence[str]]) -> Iterator[str]:
    by_columns: dict[str, list[str]] = {}
    for index, columns in needs.items():
        if index in INDICES:
            by_columns.setdefault(listed(columns), []).append(INDICES[index][0])
    for lacking, names in by_columns.items():
        yield f"{listed(names)}, for lack of {lacking}."
