"""The costs of a network, from the result of any engine."""

import polars as pl

from outagelab.decisions.costs.result import YEAR_COLUMNS, CostFigures, Costs, group_table
from outagelab.prediction.results import Prediction, Simulation

col = pl.col


def predicted_costs(
    prediction: Prediction,
    cost_table: str | None,
    payments: Prediction | None = None,
    single_years: Simulation | None = None,
) -> Costs:
    """`payments` is the same run with only the table's payments priced.

    `single_years` gives the spread, where the prediction itself is the exact one.
    """
    run = prediction if isinstance(prediction, Simulation) else None
    drawn = single_years or run
    spread = drawn.distribution if drawn else None
    is_money = col("index").is_in(["cost", "saici"])
    types = prediction.components.group_by(id="type").agg(pl.sum("cost"))

    def table(groups: pl.DataFrame) -> pl.DataFrame:
        return _with_saici(groups, prediction.customers)

    return Costs(
        source=prediction.method,
        name=prediction.network,
        currency=str(prediction.currency),
        cost_table=cost_table,
        years=drawn.years if drawn else None,
        system=_figures("system", prediction, payments),
        standard_error=_figures("standard_error", run, payments) if run else None,
        sectors=table(prediction.sectors),
        feeders=table(prediction.feeders),
        load_points=table(prediction.load_points),
        components=table(prediction.components),
        types=table(types),
        causes=table(prediction.causes),
        by_year=YEAR_COLUMNS.to_frame(),
        percentiles=spread.percentiles.filter(is_money) if spread else None,
        histogram=spread.histogram.filter(is_money) if spread else None,
        notes=(drawn or prediction).notes,
    )


def _figures(field: str, prediction: Prediction, payments: Prediction | None) -> CostFigures:
    indices = getattr(prediction, field)
    return CostFigures(
        indices.cost, indices.saici, getattr(payments, field).cost if payments else None
    )


def _with_saici(groups: pl.DataFrame, all_customers: int) -> pl.DataFrame:
    contribution = col("cost") / pl.lit(all_customers or None, pl.Float64)
    if "customers" not in groups.columns:
        groups = groups.with_columns(customers=None, saici=contribution)
    else:
        groups = groups.with_columns(saici=col("cost") / col("customers").replace(0, None))
    return group_table(groups.with_columns(saici_contribution=contribution))
