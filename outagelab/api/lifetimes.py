"""Fitting lifetimes, and checking the fits against history."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from outagelab.api.defaults import DEFAULT_DB
from outagelab.errors import InputError, Problem
from outagelab.history.period import DayLike, parse_day
from outagelab.lifetimes import stored
from outagelab.lifetimes.fitting import fit_records
from outagelab.lifetimes.linking.records import read_records
from outagelab.lifetimes.results import Fit
from outagelab.lifetimes.settings import FitSettings, need_between, need_whole
from outagelab.lifetimes.table import fit_table
from outagelab.lifetimes.uses import apply
from outagelab.lifetimes.uses.backtest import Backtest, backtest_records
from outagelab.network.model import Network
from outagelab.tables.options import ReadOptions
from outagelab.tables.write import write_table

Names = str | Sequence[str]

_TABLE_SETTINGS = ("by", "model", "expected_life_years")


def fit(
    file: str | Path | None = None,
    *,
    db: str | Path = DEFAULT_DB,
    log: str | None = None,
    by: Names = (),
    model: str | None = None,
    expected_life_years: Mapping[str, float] | None = None,
    from_date: DayLike | None = None,
    to_date: DayLike | None = None,
    major_event_days: str = "include",
    equipment_causes: Names = (),
    outside_causes: Names = (),
    ignored_causes: Names = (),
    repaired: Names = (),
    replaced: Names = (),
    save: bool = True,
    findings_out: str | Path | None = None,
    map: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Fit:
    """Fit the stored log and its register, and keep the fit for predictions unless not `save`.

    With `file`, fit that table of lifetimes (`time`, `event`, `entry`) and use no database.
    Each option is a flag of `outagelab fit`.
    """
    settings = _settings(locals())
    if file is None:
        reading = {"map": map, "sheet": sheet, "decimal": decimal, "encoding": encoding}
        _refuse(reading, "a table of lifetimes")
        records = read_records(db, log, settings)
        result = fit_records(records, settings)
        if save:
            stored.store(db, records.log, result)
    else:
        changed = {k: v != getattr(FitSettings(), k) for k, v in vars(settings).items()}
        _refuse({k: v for k, v in changed.items() if k not in _TABLE_SETTINGS}, "a stored log")
        options = ReadOptions(columns=map or {}, sheet=sheet, decimal=decimal, encoding=encoding)
        result = fit_table(Path(file), settings, options)
    if findings_out is not None:
        write_table(result.finding_rows, Path(findings_out))
    return result


def stored_fit(*, db: str | Path = DEFAULT_DB, log: str | None = None) -> Fit | None:
    """The log's latest fit, or None. Its `stale` is true if the log has changed since."""
    return stored.retrieve(db, log)


def apply_fits(network: Network, *, db: str | Path = DEFAULT_DB, log: str | None = None) -> Network:
    """The network with the stored fit's hazards, ages and repair times in place of its own."""
    return apply.apply_fits(network, db=db, log=log)


def backtest(
    *,
    db: str | Path = DEFAULT_DB,
    log: str | None = None,
    fit_until: DayLike | None = None,
    band: float = 0.95,
    seed: int = 0,
) -> Backtest:
    """Fit the log up to `fit_until`, forecast the rest, and compare with what happened.

    The choices are those of the stored fit, if there is one; that fit itself is left alone.
    """
    need_between(band, 0.5, 0.99, "--band")
    need_whole(seed, 0, 2**63, "--seed")
    last_fitted = parse_day(fit_until, "--fit-until", last=True)
    earlier = stored.retrieve(db, log)
    settings = earlier.settings if earlier else FitSettings()
    return backtest_records(read_records(db, log, settings), settings, last_fitted, band, seed)


def _settings(arguments: dict[str, Any]) -> FitSettings:
    return FitSettings(**{name: arguments[name] for name in vars(FitSettings())})


def _refuse(options: Mapping[str, object], applies_to: str) -> None:
    if given := [name for name, value in options.items() if value]:
        cause = f"the option {given[0].replace('_', ' ')!r} applies only to {applies_to}"
        raise InputError(Problem(cause, "Leave it out"))
