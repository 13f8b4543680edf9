"""The expected reliability of a network."""

from pathlib import Path
from typing import Literal

from outagelab.api.defaults import DEFAULT_DB
from outagelab.api.networks import NetworkSource
from outagelab.api.studies import prepare_study
from outagelab.prediction.assessment import run_analytic
from outagelab.prediction.breakdown import Prediction

__all__ = ["Prediction", "assess"]


def assess(
    network: NetworkSource,
    *,
    use_fits: bool | str = False,
    horizon_years: int | None = None,
    momentary_minutes: float | None = None,
    planned: Literal["include", "exclude"] | None = None,
    cut_set_order: int | None = None,
    db: str | Path = DEFAULT_DB,
) -> Prediction:
    """Exact expected yearly indices for the system and its feeders, load points and components.

    `use_fits` takes the stored lifetime fits, of the only log or of the one that it names.
    The other options are those of `Study`.
    """
    prepared = prepare_study(
        network,
        use_fits=use_fits,
        db=db,
        horizon_years=horizon_years,
        momentary_minutes=momentary_minutes,
        planned=planned,
        cut_set_order=cut_set_order,
    )
    return run_analytic(prepared)
