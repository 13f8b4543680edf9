"""The charts of comparisons and plans carry the results' figures, in the unit asked for."""

import pytest

from outagelab.api.compare import compare
from outagelab.api.plan import plan
from outagelab.charts import comparison as charts
from outagelab.charts.planning import benefit_curve_chart, steps_chart
from tests.scenarios.examples import problems_of


def values(chart):
    document = chart.to_dict()
    return max(document["datasets"].values(), key=len)


def test_before_and_after_by_feeder_in_minutes():
    rows = values(charts.before_after_chart(compare("rbts_bus2", "case_2")))
    assert [row["value"] for row in rows if row["id"] == "F2"] == pytest.approx([0.52325 * 60] * 2)


def test_a_simulated_comparison_has_intervals_convergence_and_cash_flow():
    result = compare("rbts_bus2", "case_2", years=3000, costs="uk_2013")
    assert all(
        row["percent_low"] < row["percent_high"] for row in values(charts.change_chart(result))
    )
    assert values(charts.difference_convergence_chart(result))[-1]["years"] == 3000
    assert values(charts.cash_flow_chart(result))[0]["net_present_value"] == -1_365_000


@pytest.mark.parametrize("chart", [charts.cash_flow_chart, charts.difference_convergence_chart])
def test_a_chart_of_what_was_not_computed_is_a_plain_error(chart):
    assert problems_of(chart, compare("ieee34", "island"))[0].remedy


def test_the_charts_of_a_plan():
    result, gain = plan("ieee34", devices=1), pytest.approx(6.98161 - 6.06692, abs=1e-5)
    assert [row["benefit"] for row in values(benefit_curve_chart(result, "hours"))] == [0, gain]
    assert values(steps_chart(result, "hours"))[0]["value"] == gain
