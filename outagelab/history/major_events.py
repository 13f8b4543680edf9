"""Major event days, by the 2.5 beta method of IEEE 1366."""

from dataclasses import dataclass

import polars as pl

from outagelab.history.period import Period
from outagelab.history.served import Served
from outagelab.store.database import Connection, frame_of, sql
from outagelab.store.logs import Log
from outagelab.wording import some

FEWEST_DAYS = 10
"""With fewer days of SAIDI than this, beta says nothing and no threshold is set."""


@dataclass(frozen=True)
class MajorEvents:
    """The days and the years of the period, each with its threshold."""

    days: pl.DataFrame
    years: pl.DataFrame
    notes: tuple[str, ...]


def find_major_events(
    connection: Connection,
    log: Log,
    period: Period,
    served: Served,
    *,
    momentary_minutes: float,
    unplanned_only: bool,
) -> MajorEvents:
    """Judge every day of the whole log, leaving the temporary table `major_event_days`."""
    known = served.knows("customers")
    parameters: dict[str, float] = {
        "log_id": log.log_id,
        "unplanned_only": unplanned_only,
        "served_is_known": known,
    }
    totals = "FROM daily_totals WHERE log_id = $log_id"
    if momentary_minutes != log.momentary_minutes:
        totals = sql("history/daily_totals")
        parameters["momentary_minutes"] = momentary_minutes
    connection.register("system_served", served.system)
    connection.execute(sql("history/daily_saidi").format(daily_totals=totals), parameters)
    connection.execute(sql("history/major_event_thresholds"), {"fewest_days": FEWEST_DAYS})
    connection.execute(sql("history/major_event_days"))
    ends = [period.first_day, period.last_day]
    days = frame_of(connection, "FROM judged_days WHERE day BETWEEN ? AND ? ORDER BY day", ends)
    years = frame_of(connection, "FROM major_event_thresholds ORDER BY year")
    years = years.join(days, on="year", how="semi", maintain_order="left")
    notes = tuple(_notes(years))
    if not known and days["customer_minutes"].count():
        days = days.with_columns(_unknown("saidi_minutes", "threshold_minutes"))
        years = years.with_columns(_unknown("alpha", "threshold_minutes"))
    return MajorEvents(days, years, notes)


def _unknown(*names: str) -> list[pl.Expr]:
    return [pl.lit(None, pl.Float64).alias(name) for name in names]


def _notes(years: pl.DataFrame) -> list[str]:
    judged, own = pl.col("beta").is_not_null(), pl.col("own_year_used")
    # Five prior years that begin in December are little more than four.
    began_late = pl.col("first_day_used") > pl.date(pl.col("year") - 5, 6, 30)
    cases = {
        "The major event threshold for {} rests on fewer than the standard's five prior years.": (
            judged & ~own & ((pl.col("prior_years_used") < 5) | began_late)
        ),
        "For lack of earlier data, the major event threshold for {} uses the year's own days.": (
            judged & own
        ),
        f"No major event day can be told in {{}}: that takes {FEWEST_DAYS} days with sustained "
        "outages, in the year or the five before it.": ~judged,
    }
    found = {text: years.filter(case)["year"] for text, case in cases.items()}
    return [text.format(some(listed)) for text, listed in found.items() if len(listed)]
