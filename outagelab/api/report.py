"""A report in one HTML file."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from outagelab import __version__
from outagelab.api.cost_tables import CostSource, default_costs, load_costs
from outagelab.api.defaults import DEFAULT_DB
from outagelab.api.evidence import Evidence
from outagelab.errors import InputError, Problem
from outagelab.history.period import DayLike
from outagelab.results import NOT_IN_JSON, Result
from outagelab.tables.write import replacing

if TYPE_CHECKING:
    from outagelab.api.networks import NetworkSource
    from outagelab.api.scenarios import ScenarioSource

__all__ = ["Report", "report"]


@dataclass(frozen=True)
class Report(Result):
    """`html` is the whole page, and `out` the file that it was written to, if any."""

    title: str
    out: Path | None
    sections: tuple[str, ...]
    notes: tuple[str, ...]
    html: str = field(metadata=NOT_IN_JSON, repr=False)


def report(
    network: "NetworkSource | None" = None,
    *,
    out: str | Path | None = None,
    title: str | None = None,
    costs: CostSource | None = None,
    scenario: "ScenarioSource | None" = None,
    use_fits: bool | str = False,
    years: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    planned: str | None = None,
    momentary_minutes: float | None = None,
    db: str | Path = DEFAULT_DB,
    log: str | bool | None = None,
    from_date: DayLike | None = None,
    to_date: DayLike | None = None,
    major_event_days: str | None = None,
    where: Mapping[str, Any] | None = None,
    customers_served: float | None = None,
    **settings: Any,
) -> Report:
    """Indices, priorities, cost, assumptions and data quality, readable offline and printable.

    Without a `network` the report is on the stored log. With one, it takes in a log too if `log`
    names one, or is true for the only one. The other options are those of `cost`.
    """
    has_log = network is None or log not in (None, False)
    log = log if isinstance(log, str) else None
    evidence = Evidence.among(locals())
    path = _html_path(out)
    if network is None:
        evidence.refuse_network_options()
    if not has_log:
        evidence.refuse_log_options("Leave it out, or add the log with --with-log")
    # Imported here, since drawing takes seconds to load.
    from outagelab.api.findings import log_findings, network_findings
    from outagelab.reporting.outline import notes_of, sections
    from outagelab.reporting.page import render

    table, is_asked = default_costs() if costs is None else load_costs(costs), costs is not None
    logged = log_findings(evidence, table, must_price=is_asked) if has_log else None
    predicted = None
    if network is not None:
        predicted = network_findings(evidence, network, table, must_price=is_asked)
    parts, title = sections(logged, predicted, table), title or "Reliability report"
    subjects = " and ".join(found.name for found in (logged, predicted) if found)
    byline = f"On {subjects}. Written on {datetime.date.today()} by outagelab {__version__}."
    html = render(title, byline, parts)
    if path:
        with replacing(path) as stream:
            stream.write(html.encode("utf-8"))
    return Report(title, path, tuple(p.title for p in parts), notes_of(logged, predicted), html)


def _html_path(out: str | Path | None) -> Path | None:
    """The ending also keeps a slip of the hand from replacing a log or the database."""
    if out is not None and Path(out).suffix.lower() not in (".html", ".htm"):
        remedy = "End the name in .html. For a PDF, print the page from a browser"
        raise InputError(Problem("a report is an HTML file", remedy, str(out)))
    return None if out is None else Path(out)
