"""Hourly load curves, scaled so that a load's average stays its `average_kw`."""

from functools import cache

import numpy as np
import polars as pl

from outagelab.resources import bundled
from outagelab.units import HOURS_PER_YEAR

SHIPPED_CURVES = ("rts79", "residential", "commercial", "flat")
CURVE_LENGTHS = (24, 168, 8736, 8760)


def curves_of(loads: pl.DataFrame, own: pl.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Each load point's row in a table of curves with 8,760 hours and a mean of 1."""
    known = [*own["curve"].unique(), *SHIPPED_CURVES]
    by_sector = pl.when(pl.col("sector").is_in(known)).then("sector")
    names = loads.select(pl.coalesce("load_curve", by_sector, pl.lit("rts79"))).to_series()
    used, of_load = np.unique(names.to_numpy().astype(str), return_inverse=True)
    shapes = [own.filter(curve=str(name)).sort("hour")["load"].to_numpy() for name in used]
    years = np.stack(
        [
            np.resize(shape if len(shape) else _shipped(str(name)), int(HOURS_PER_YEAR))
            for name, shape in zip(used, shapes, strict=True)
        ]
    )
    return of_load, years / years.mean(axis=1, keepdims=True)


@cache
def _shipped(name: str) -> np.ndarray:
    if name == "flat":
        return np.ones(1)
    if name == "rts79":
        return _rts79()
    day = _table("typical_days")
    weekday, weekend = (day[f"{name}_{kind}"].to_numpy() for kind in ("weekday", "weekend"))
    return np.concatenate([weekday] * 5 + [weekend] * 2).astype(float)


def _rts79() -> np.ndarray:
    """The IEEE Reliability Test System's 52 weeks, as the product of its three percentages."""
    hourly, days = _table("rts79_hourly"), _table("rts79_daily").rows()
    return np.concatenate(
        [
            week_percent * day_percent * hourly[f"{season}_{_day_kind(day)}"].to_numpy()
            for _, week_percent, season in _table("rts79_weekly").rows()
            for day, day_percent in days
        ]
    )


def _day_kind(day: str) -> str:
    return "weekend" if day in ("Sat", "Sun") else "weekday"


def _table(name: str) -> pl.DataFrame:
    content = (bundled("sample_data") / "load_curves" / f"{name}.csv").read_bytes()
    return pl.read_csv(content)
