"""Gathers what a prediction is about: the network, its fitted parameters, and the settings."""

from pathlib import Path
from typing import Any

from outagelab.api.networks import NetworkSource, load_network
from outagelab.prediction.prepare import Prepared, prepare
from outagelab.prediction.study import Study


def prepare_study(
    network: NetworkSource, *, use_fits: bool | str, db: str | Path, **settings: Any
) -> Prepared:
    """`use_fits` is true for the fits of the only log, or a log's name. None keeps a default."""
    loaded = load_network(network)
    if use_fits:
        from outagelab.lifetimes.apply import apply_fits

        loaded = apply_fits(loaded, db=db, log=None if use_fits is True else use_fits)
    given = {name: value for name, value in settings.items() if value is not None}
    return prepare(loaded, Study(**given))
