"""Runs the analytic engine."""

from outagelab.engines.analytic import expect
from outagelab.prediction.breakdown import breakdown
from outagelab.prediction.prepare import Prepared
from outagelab.prediction.results import Prediction


def run_analytic(prepared: Prepared) -> Prediction:
    """The expected values."""
    sums = expect(prepared.model, prepared.study.cut_set_order).sums()
    return Prediction(**breakdown(prepared, sums, "analytic"))
