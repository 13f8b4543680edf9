"""What the lasting failure of one component does to each load point, by the engines' own rules."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from outagelab.engines import spells as q
from outagelab.engines.analytic import single_fault_spells
from outagelab.engines.backups import expect_backups
from outagelab.engines.measures import standard_terms
from outagelab.engines.model import Cells, Model
from outagelab.errors import InputError, Problem, suggest
from outagelab.prediction.indices import ratio
from outagelab.prediction.prepare import Prepared

col = pl.col

_LASTING_KINDS = ("permanent", "overload")


@dataclass(frozen=True)
class FailureEffect:
    """Means over the ways in which the failure can play out, such as a fuse that does not blow.

    `load_points` lists those that can lose supply: the `chance` that they do, the `mean_hours` if
    they do, and whether they are mostly `restored_by` switching or repair. The devices that
    `trip` and the ties or islands that `close` are those of the likeliest course.
    """

    component: str
    failures_per_year: float
    repair_hours: float
    customers_interrupted: float
    customer_hours: float
    ens_kwh: float
    trip: tuple[str, ...]
    close: tuple[str, ...]
    load_points: pl.DataFrame


def failure_effect(prepared: Prepared, component: str) -> FailureEffect:
    model = _only_failures_of(prepared, component)
    per_year = model.cell_failures_per_year
    share = per_year / per_year.sum()
    loads = _load_points(prepared, model, share)
    hours = col("chance") * col("mean_hours")
    sums = loads.select(
        customers_interrupted=(col("chance") * col("customers")).sum(),
        customer_hours=(hours * col("customers")).sum(),
        ens_kwh=(hours * col("average_kw")).sum(),
    )
    effects, layout = model.effects, prepared.layout
    case = effects.cases[np.bincount(model.cells.case, share).argmax()]
    cuts = effects.cuts[case["first_cut"] : case["end_cut"]]
    ties = effects.ties[case["first_tie"] : case["end_tie"]]
    repair_hours = float(share @ model.modes.repair.mean_hours[model.cells.mode])
    in_time = ties["edge"][ties["hours"] < repair_hours]
    return FailureEffect(
        component=component,
        failures_per_year=float(per_year.sum()),
        repair_hours=repair_hours,
        trip=tuple(dict.fromkeys(filter(None, map(layout.edge_id, cuts)))),
        close=tuple(dict.fromkeys(filter(None, map(layout.edge_id, in_time)))),
        load_points=loads,
        **sums.row(0, named=True),
    )


def _only_failures_of(prepared: Prepared, component: str) -> Model:
    ids, model = prepared.network.components["id"], prepared.model
    if (position := ids.index_of(component)) is None:
        remedy = suggest(component, ids)
        raise InputError(Problem("there is no such component", remedy, value=component))
    is_its = (col("component") == position) & col("kind").is_in(_LASTING_KINDS)
    rows = prepared.modes.select(is_its).to_series().to_numpy()[model.cells.mode]
    if not model.cell_failures_per_year[rows].sum():
        remedy = "Give it a failure rate and a repair time to see what it would do"
        raise InputError(Problem("this component never fails", remedy, value=component))
    cells = Cells(model.cells.mode[rows], model.cells.case[rows], model.cells.probability[rows])
    return replace(model, cells=cells)


def _load_points(prepared: Prepared, model: Model, share: np.ndarray) -> pl.DataFrame:
    spells = single_fault_spells(model)
    is_switched = spells.duration.mean_hours < model.modes.repair.mean_hours[spells.mode]
    switched, repaired = (
        _per_failure(model, spells.take(np.flatnonzero(rows)), share)
        for rows in (is_switched, ~is_switched)
    )
    chance, hours = switched + repaired
    return (
        prepared.layout.load_points.select("id", "feeder", "customers", "average_kw")
        .with_columns(
            chance=chance,
            mean_hours=ratio(hours, chance),
            restored_by=np.where(switched[0] > repaired[0], "switching", "repair"),
        )
        .filter(col("chance") > 0)
        .sort(col("chance") * col("mean_hours"), descending=True, maintain_order=True)
    )


def _per_failure(model: Model, spells: q.Spells, share: np.ndarray) -> np.ndarray:
    """Two rows: each load point's sustained interruptions, and their hours."""
    spells = expect_backups(model, spells)
    sums = np.zeros((2, len(model.loads.customers)))
    for term in standard_terms(model, spells):
        if term.quantity in (q.INTERRUPTIONS, q.HOURS):
            sums[term.quantity] += q.load_sums(spells, term, share[spells.event])
    return sums
