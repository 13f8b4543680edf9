"""`outagelab indices`."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from outagelab.cli.flags import common, selection
from outagelab.cli.printing import output
from outagelab.cli.printing.numbers import cell_text
from outagelab.units import MINUTES_PER_HOUR

if TYPE_CHECKING:
    from outagelab.api.indices import Indices

_GROUPS_SHOWN = 50
_DAYS_SHOWN = 15
_LABELS = {
    "saifi": "SAIFI",
    "saidi_hours": "SAIDI ({unit})",
    "caidi_hours": "CAIDI ({unit})",
    "asai": "ASAI",
    "asifi": "ASIFI",
    "asidi_hours": "ASIDI ({unit})",
    "maifi": "MAIFI",
    "maifi_e": "MAIFI-E",
    "ens_kwh": "ENS (kWh)",
    "aens_kwh": "AENS (kWh)",
    "caifi": "CAIFI",
    "ctaidi_hours": "CTAIDI ({unit})",
    "cemi": "CEMI-{limits.cemi_n}",
    "celid_s": "CELID-s, {limits.celid_s_hours:g} h",
    "celid_t": "CELID-t, {limits.celid_t_hours:g} h",
    "interruptions": "Sustained rows",
    "customers_interrupted": "Customers interrupted",
    "customer_minutes": "Customer-minutes",
    "customers_served": "Customers served",
}
_NEEDED = {
    "customers_served": "--customers-served",
    "outage_rows": "the outages themselves",
    "kva_served": "--kva-served",
    "operations": "momentary rows or the column operations",
}

_definition_flag = common.under("What the indices count")


def indices_command(
    log: common.Log = None,
    by: selection.By = None,
    from_date: selection.FromDate = None,
    to_date: selection.ToDate = None,
    planned: selection.Planned = "include",
    where: selection.Where = None,
    momentary_minutes: selection.MomentaryMinutes = None,
    customers_served: Annotated[
        str | None, _definition_flag("N", "Use this total and not the stored one.")
    ] = None,
    kva_served: Annotated[
        float | None, _definition_flag("N", "Use this connected kVA.", parser=common.parse_amount)
    ] = None,
    sort: Annotated[
        str | None, typer.Option(metavar="INDEX", help="Worst group first by this, such as saifi.")
    ] = None,
    top: Annotated[int | None, typer.Option(metavar="N", help="Only the N worst groups.")] = None,
    cemi_n: Annotated[int, _definition_flag("N", "CEMI: N interruptions or more.")] = 3,
    celid_s_hours: Annotated[
        float, _definition_flag("H", "CELID-s: one interruption of H hours or more.")
    ] = 4.0,
    celid_t_hours: Annotated[
        float, _definition_flag("H", "CELID-t: H hours or more in total.")
    ] = 6.0,
    unit: Annotated[
        Literal["minutes", "hours"],
        typer.Option(help="Of durations in the tables; JSON has hours."),
    ] = "minutes",
    db: common.Db = common.DEFAULT_DB_PATH,
    as_json: common.Json = False,
) -> None:
    """IEEE 1366 indices of a stored log, with and without major event days."""
    from outagelab.api.indices import indices

    result = indices(
        db=db,
        log=log,
        by=by,
        from_date=from_date,
        to_date=to_date,
        planned=planned,
        where=selection.parse_where(where),
        momentary_minutes=momentary_minutes,
        customers_served=customers_served,
        kva_served=kva_served,
        sort=sort,
        top=top,
        cemi_n=cemi_n,
        celid_s_hours=celid_s_hours,
        celid_t_hours=celid_t_hours,
    )
    if as_json:
        output.print_json(result)
    else:
        _show_system(result, unit, where or [])
        if result.by:
            _show_groups(result, unit, sort, shown=top or _GROUPS_SHOWN)
        _show_major_event_days(result)
        _show_needs(result)
    output.warn(result.notes)


def _show_system(result: "Indices", unit: str, where: list[str]) -> None:
    period = result.period
    columns = {"All days": result.system, "Without MEDs": result.system_without_major_event_days}
    if period.years > 1:
        columns["Per year"] = result.per_year
        columns["Per year without MEDs"] = result.per_year_without_major_event_days
    rows = [
        [_label(result, name, unit), *(_cell(name, vars(f)[name], unit) for f in columns.values())]
        for name in _LABELS
        if getattr(result.system, name) is not None
    ]
    kind = "Simulated log" if result.simulated else "Log"
    days = f"{period.first_day} to {period.last_day}" if period.first_day else "no outages"
    planned = {"include": "included", "exclude": "excluded"}.get(result.planned, result.planned)
    rules = [f"Sustained: over {result.momentary_minutes:g} min", f"planned: {planned}", *where]
    title = f"{kind} {result.log!r}, {days}\n{'; '.join(rules)}; MED: major event day"
    output.print_table(title, ["", *columns], rows)


def _show_groups(result: "Indices", unit: str, sort: str | None, shown: int) -> None:
    names = ["saifi", "saidi_hours", "caidi_hours"]
    if "customers_served" in result.needs.get("saifi", ()):
        names = ["customers_interrupted", "customer_minutes", "caidi_hours"]
    names += [sort] if sort and sort not in names else []
    if set(result.by) <= {"year", "month"} and result.groups.height <= 20 * 12:
        shown = result.groups.height
    tables = result.groups.head(shown), result.groups_without_major_event_days.head(shown)
    rows = [
        [
            group["id"] or "(empty)",
            *(_cell(name, group[name], unit) for name in names),
            None if (share := group["customer_minutes_share"]) is None else f"{share:.1%}",
            *(_cell(name, ordinary[name], unit) for name in names),
        ]
        for group, ordinary in zip(*(table.to_dicts() for table in tables), strict=True)
    ]
    labels = [_label(result, name, unit) for name in names]
    headers = [" / ".join(result.by), *labels, "Share", *(f"{text}\nno MEDs" for text in labels)]
    output.print_table("By group, not per year; Share is of customer-minutes", headers, rows)
    if more := result.groups.height - len(rows):
        output.say(f"... and {more:,} more groups: use --top, --json or `outagelab export --by`.\n")


def _show_major_event_days(result: "Indices") -> None:
    days = result.major_event_days
    if days.is_empty():
        output.say("No major event days.")
        return
    largest = days.top_k(_DAYS_SHOWN, by=["saidi_minutes", "customer_minutes"]).sort("day")
    title = f"Major event days: {days.height:,}"
    title += f", of which the {_DAYS_SHOWN} largest" if days.height > _DAYS_SHOWN else ""
    rows = largest.select("day", "saidi_minutes", "threshold_minutes", "customer_minutes").rows()
    output.print_table(title, ["Day", "SAIDI (min)", "Threshold (min)", "Customer-minutes"], rows)


def _show_needs(result: "Indices") -> None:
    lacking: dict[str, list[str]] = {}
    for name, columns in result.needs.items():
        needed = " and ".join(_NEEDED.get(column, f"the column {column}") for column in columns)
        lacking.setdefault(needed, []).append(_label(result, name, "").split(" (")[0].split(",")[0])
    for needed, names in lacking.items():
        output.say(f"Undefined without {needed}: {', '.join(names)}.")


def _label(result: "Indices", name: str, unit: str) -> str:
    return _LABELS[name].format(unit="h" if unit == "hours" else "min", limits=result.limits)


def _cell(name: str, value: Any, unit: str) -> Any:
    if value is None:
        return None
    if name == "asai":
        return f"{value:.7f}"
    in_minutes = name.endswith("_hours") and unit == "minutes"
    return cell_text(value * MINUTES_PER_HOUR if in_minutes else value, digits=6)
