"""The charts of comparisons and plans carry the results' figures, in the unit asked for."""

import pytest

from outagelab.api.compare import compare
from outagelab.api.plan import plan
from outagelab.charts import comparison as charts
from outagelab.charts.convergence import difference_convergence_chart
from outagelab.charts.planning import benefit_curve_chart
from tests.scenarios.examples import problems_of


def values(chart):
    document = chart.to_dict()
    return max(document["datasets"].values(), key=len)


def test_before_and_after_by_feeder_in_minutes():
    result = compare("rbts_bus2", "case_2")
    percents = {row["index"]: row["change_percent"] for row in values(charts.change_chart(result))}
    assert percents["saifi"] == pytest.approx(100 * (0.119351 / 0.24821 - 1), abs=0.01)
    rows = values(charts.before_after_chart(result))
    assert [row["value"] for row in rows if row["id"] == "F2"] == pytest.approx([0.52325 * 60] * 2)


def test_a_simulated_comparison_has_convergence_and_cash_flow():
    result = compare("rbts_bus2", "case_2", years=3000, costs="uk_2013")
    settling = difference_convergence_chart(result.scenarios[0], "saidi_hours", "hours")
    assert values(settling)[-1]["length"] == 3000
    assert values(charts.cash_flow_chart(result))[0]["net_present_value"] == -1_365_000


def test_a_chart_of_what_was_not_computed_is_a_plain_error():
    exact = compare("ieee34", "island")
    assert problems_of(charts.cash_flow_chart, exact)[0].remedy
    assert problems_of(difference_convergence_chart, exact.scenarios[0], "saifi", "hours")[0].remedy


def test_the_charts_of_a_plan():
    result, gain = plan("ieee34", devices=1), pytest.approx(6.98161 - 6.06692, abs=1e-5)
    assert [row["benefit"] for row in values(benefit_curve_chart(result, "hours"))] == [0, gain]
