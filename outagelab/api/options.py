"""The keywords that several public functions share. One that is None keeps its default."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict

if TYPE_CHECKING:
    from outagelab.api.cost_tables import CostSource
    from outagelab.api.scenarios import ScenarioSource
    from outagelab.history.period import DayLike
    from outagelab.prediction.simulation import Progress

Method = Literal["analytic", "multinomial", "sequential"]


class _Settings(TypedDict, total=False):
    horizon_years: int | None
    momentary_minutes: float | None
    load_curves: bool | None
    cut_set_order: int | None
    power_flow: bool | None
    power_flow_load: Literal["peak", "average"] | None
    min_voltage_pu: float | None
    max_voltage_pu: float | None
    max_loading: float | None


class StudySettings(_Settings, total=False):
    """The settings of a study of a network, as in a scenario's `[study]`. See `assess`."""

    planned: Literal["include", "exclude"] | None


class EvidenceOptions(_Settings, total=False):
    """What `rank`, `cost` and `report` take for a network or for a log. See `rank`."""

    costs: "CostSource | None"
    db: str | Path
    log: str | None
    planned: Literal["include", "exclude", "only"] | None
    # For a network.
    scenario: "ScenarioSource | None"
    use_fits: bool
    years: int | None
    seed: int | None
    threads: int | None
    progress: "Progress | None"
    # For a log.
    from_date: "DayLike | None"
    to_date: "DayLike | None"
    major_event_days: Literal["include", "exclude", "only"] | None
    where: Mapping[str, Any] | None
    customers_served: float | str | None
