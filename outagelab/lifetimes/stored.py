"""A fit to and from the database."""

import dataclasses
import json
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

import polars as pl

from outagelab.errors import InputError, Problem
from outagelab.lifetimes.estimation.curves import Curves
from outagelab.lifetimes.estimation.models import MODELS, Model
from outagelab.lifetimes.estimation.rates import Trend
from outagelab.lifetimes.estimation.repairs import RepairFit
from outagelab.lifetimes.findings import summary
from outagelab.lifetimes.fitting import NEEDS_A_REGISTER
from outagelab.lifetimes.results import Fit, GroupFit, Rate
from outagelab.lifetimes.settings import FitSettings
from outagelab.results import plain
from outagelab.store.database import reading, writing
from outagelab.store.fits import StoredFit, load_fit, save_fit
from outagelab.store.logs import Log, find_log

_KEPT_IN_TABLES = ("findings", "finding_rows", "fleet", "stale")
_STALE = "the log or its register has changed since the fit"


def store(db: str | Path, log: Log, fit: Fit) -> None:
    """`log` is as it was when read, so that a load made during the fit leaves the fit stale."""
    fields = {name: value for name, value in vars(fit).items() if name not in _KEPT_IN_TABLES}
    stored = StoredFit(log.revision, json.dumps(_encoded(fields)), fit.fleet, fit.finding_rows)
    with writing(db) as connection:
        save_fit(connection, log.log_id, stored)


def retrieve(db: str | Path, log: str | None) -> Fit | None:
    with reading(db) as connection:
        found = find_log(connection, log)
        stored = load_fit(connection, found.log_id)
    if stored is None:
        return None
    fields, stale = json.loads(stored.document), stored.log_revision != found.revision
    warning = [f"This fit is out of date: {_STALE}."] if stale else []
    rebuilt: dict[str, Any] = {
        "first_day": date.fromisoformat(fields["first_day"]),
        "last_day": date.fromisoformat(fields["last_day"]),
        "settings": FitSettings(**fields["settings"]),
        "groups": tuple(map(_group, fields["groups"])),
        "causes": pl.DataFrame(fields["causes"]),
        "notes": (*warning, *fields["notes"]),
    }
    tables = {"fleet": stored.assets, "finding_rows": stored.findings}
    return Fit(**fields | rebuilt | tables, findings=summary(stored.findings), stale=stale)


def usable_fit(db: str | Path, log: str | None) -> Fit:
    """The stored fit, if predictions can rest on it."""
    fit = retrieve(db, log)
    if fit is None:
        raise InputError(Problem("this log has not been fitted", "Run `outagelab fit`", str(db)))
    if fit.stale:
        raise InputError(Problem(_STALE, "Run `outagelab fit` again", str(db)))
    if not fit.has_register:
        raise InputError(Problem("the fit has no lifetimes", NEEDS_A_REGISTER, str(db)))
    matched = any(g.outside or (g.equipment and g.equipment.failures) for g in fit.groups)
    if fit.unmatched_failures and not matched:
        cause = "no failure in the log matches an asset of the register, so no rate is known"
        remedy = "Load the log with its asset ids: `outagelab ingest --map component=COLUMN`"
        raise InputError(Problem(cause, remedy, str(db)))
    return fit


def _encoded(value: Any) -> Any:
    """As `plain`, but with every field, and with frames by column."""
    if isinstance(value, pl.DataFrame):
        return plain(value.to_dict(as_series=False))
    if dataclasses.is_dataclass(value):
        return _encoded(vars(value))
    if isinstance(value, Mapping):
        return {key: _encoded(item) for key, item in value.items()}
    return [_encoded(item) for item in value] if isinstance(value, tuple) else plain(value)


def _group(fields: dict[str, Any]) -> GroupFit:
    rebuilt: dict[str, Any] = {
        "models": {name: _model(name, model) for name, model in fields["models"].items()},
        "equipment": _rate(fields["equipment"]),
        "outside": {cause: _rate(rate) for cause, rate in fields["outside"].items()},
        "by_year": pl.DataFrame(fields["by_year"]),
        "trend": fields["trend"] and Trend(**fields["trend"]),
        "notes": tuple(fields["notes"]),
        "curves": fields["curves"] and _curves(**fields["curves"]),
    }
    return GroupFit(**fields | rebuilt)


def _model(name: str, fields: dict[str, Any]) -> Model:
    intervals = {key: tuple(limits) for key, limits in fields["intervals"].items()}
    return dataclasses.replace(MODELS[name](**fields), intervals=intervals)


def _rate(fields: dict[str, Any]) -> Rate:
    if repair := fields["repair"]:
        repair = RepairFit(
            **repair | {"interval": repair["interval"] and tuple(repair["interval"])}
        )
    return dataclasses.replace(Rate(**fields), repair=repair, interval=tuple(fields["interval"]))


def _curves(from_age_years: float, **frames: dict[str, list[Any]]) -> Curves:
    return Curves(from_age_years, **{name: pl.DataFrame(data) for name, data in frames.items()})
