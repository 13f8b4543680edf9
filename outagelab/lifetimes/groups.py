"""Fits one group of a register."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from outagelab.lifetimes.clock import Window
from outagelab.lifetimes.counts import counts_of
from outagelab.lifetimes.estimation.choice import estimate
from outagelab.lifetimes.estimation.curves import curves_of
from outagelab.lifetimes.estimation.models import FEWEST_FAILURES
from outagelab.lifetimes.estimation.observations import Observations
from outagelab.lifetimes.results import GroupFit

_MOST_UNLISTED_SHARE = 0.1
_MOST_UNDATED_SHARE = 0.5
_NOTABLE_SHARE = 0.05
_DATED = pl.col("exit").is_not_null()


@dataclass(frozen=True, eq=False)
class GroupData:
    """`spell` is any one of the group's spells, for what they all share."""

    spell: Mapping[str, Any]
    labels: Mapping[str, str | None]
    assets: int
    lives: pl.DataFrame
    failures: pl.DataFrame
    unmatched_share: float


def fit_group(
    data: GroupData, window: Window, model: str | None, expected_life_years: float | None
) -> GroupFit:
    lives, per_km = data.lives, data.spell["per_km"]
    obstacle = _obstacle_to_ages(lives)
    ageless = lives.with_columns(entry=0.0, exit="years")
    seen = Observations.of(ageless if obstacle else lives.filter(_DATED), per_km=per_km)
    estimation = estimate(
        seen, wanted=model, expected_life_years=expected_life_years, no_ages_because=obstacle
    )
    counts = counts_of(data.failures, window, _exposure(lives), per_km=per_km)
    has_curves = estimation.models and not obstacle
    return GroupFit(
        id=data.spell["group_id"],
        type=data.spell["type"],
        labels=data.labels,
        assets=data.assets,
        renewed_on_failure=data.spell["renewed"],
        per_km=per_km,
        failures=seen.failures,
        exposure=seen.exposure,
        chosen=estimation.chosen,
        models=estimation.models,
        not_fitted=estimation.not_fitted,
        notes=(*estimation.notes, *_cautions(data, counts["equipment"].dispersion, obstacle)),
        curves=curves_of(seen, estimation.models) if has_curves else None,
        **counts,
    )


def _exposure(lives: pl.DataFrame) -> float:
    return float((lives["size"] * lives["years"]).sum())


def _unlisted_share(lives: pl.DataFrame) -> float:
    return lives.select(pl.col("unlisted").filter("failed").mean()).item() or 0.0


def _obstacle_to_ages(lives: pl.DataFrame) -> str | None:
    if _unlisted_share(lives) > _MOST_UNLISTED_SHARE:
        return (
            f"{_unlisted_share(lives):.0%} of the failures are of assets that the register lacks "
            "or dates later, as when it lists only the survivors. Add the retired assets, under "
            "the ids that the log uses"
        )
    if _exposure(lives.filter(~_DATED)) > _MOST_UNDATED_SHARE * _exposure(lives):
        return "most of the assets have no install date"
    return None


def _cautions(data: GroupData, dispersion: float, obstacle: str | None) -> Iterator[str]:
    if data.unmatched_share > _NOTABLE_SHARE:
        yield (
            f"{data.unmatched_share:.0%} of the equipment failures that the log gives for this "
            "type match no asset. If the register is the whole fleet, the fitted hazard is too low "
            "by that share; if they are of assets since retired, its rise with age is too low too."
        )
    if obstacle:
        return
    lives = data.lives
    if share := _unlisted_share(lives):
        yield f"{share:.1%} of the failures are of unknown age, so the hazard is that much too low."
    if dispersion > 1:
        yield (
            f"Equipment failures come in clusters (variance {dispersion:.1f} times a Poisson's), "
            "so the models' limits are too narrow. Consider --major-event-days exclude."
        )
    first_year = lives.select((pl.col("exit") < 1).filter("failed").mean()).item() or 0.0
    if first_year > 0.5 and lives["failed"].sum() >= FEWEST_FAILURES:
        yield (
            f"{first_year:.0%} of the failures are in an asset's first year. If the register dates "
            "a new unit before the failure that it made good (by purchase, say), the fit is wrong."
        )
