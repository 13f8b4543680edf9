"""Exact comparisons and their appraisal."""

import pytest

from outagelab.api.compare import compare
from tests.scenarios.examples import REPAIRED_WEIBULL, chain, change, problems_of, scenario

# The chain loses 20 kWh a year, and so 200 EUR.
PRICES = {"sector": ["all"], "cost": [10.0], "per": ["kwh"], "currency": ["EUR"]}


def halving(**costs):
    return scenario(change("scale_rate", factor=0.5, **costs), currency="EUR")


def appraisal(own, network=None, **options):
    return compare(network or chain(), own, costs=PRICES, **options).scenarios[0].appraisal


def test_the_command_shows_before_after_and_percent(cli):
    result = cli("compare", "rbts_bus2", "case_2", "case_3", "--costs", "uk_2013", "--json").json
    rows = {row["index"]: row for row in result["scenarios"][0]["indices"]}
    assert rows["saidi_hours"]["change_percent"] == pytest.approx(
        100 * (1.474946 / 3.61259 - 1), 1e-5
    )
    assert rows["cost"]["before"] == pytest.approx(893_515.76)
    assert rows["cost"]["low"] is None
    untouched = [row["change"] for row in result["scenarios"][0]["feeders"] if row["id"] == "F2"]
    assert set(untouched) == {0}
    shown = cli("compare", "rbts_bus2", "case_2", "--costs", "uk_2013", "--by", "load_point").out
    assert all(words in shown for words in ("-59.2%", "1,365,000", "Payback", "LP7"))


def test_the_appraisal_follows_the_annuity_formula():
    found = appraisal(halving(capital_cost=200, yearly_cost=20), discount_rate=0.1, life_years=10)
    annuity = (1 - 1.1**-10) / 0.1
    assert found.yearly_benefit == pytest.approx(100)
    assert found.net_present_value == pytest.approx(80 * annuity - 200)
    assert found.benefit_cost_ratio == pytest.approx(100 * annuity / (200 + 20 * annuity))
    assert found.payback_years == pytest.approx(2.5)
    owed_after_three = 200 - 80 * (1 - 1.1**-3) / 0.1
    assert found.discounted_payback_years == pytest.approx(3 + owed_after_three / (80 / 1.1**4))


def test_what_is_undefined_is_none():
    assert appraisal(halving(capital_cost=5000), discount_rate=0).payback_years is None
    uncosted = appraisal(halving(), discount_rate=0)
    assert uncosted.present_benefit == pytest.approx(3000)
    assert uncosted.net_present_value is uncosted.benefit_cost_ratio is None


@pytest.mark.parametrize("horizon_years", [1, 7])
def test_with_ageing_each_year_of_the_life_has_its_own_benefit(horizon_years):
    network = chain(REPAIRED_WEIBULL | {"age_years": 20.0})
    halved = scenario(change("scale_rate", {"id": "A"}, factor=0.5))
    found = appraisal(halved, network, life_years=3, horizon_years=horizon_years)
    # Half of 0.41, 0.43 and 0.45 failures, each of 4 h x 10 kW x 10 EUR.
    assert found.by_year["benefit"].to_list() == pytest.approx([0, 82, 86, 90])


def test_currencies_are_never_mixed():
    [problem] = problems_of(compare, "rbts_bus2", "case_2", costs=PRICES)
    assert "GBP" in problem.cause and "EUR" in problem.cause


def test_a_setting_holds_on_both_sides():
    result = compare(chain(), scenario(study={"momentary_minutes": 240}))
    assert result.before.system.saifi < 0.2
    assert set(result.scenarios[0].indices["change"]) == {0}


def test_scenarios_that_disagree_on_a_setting_need_the_option():
    sides = [scenario(study={"horizon_years": years}) for years in (5, 10)]
    assert "--horizon-years" in problems_of(compare, chain(), *sides)[0].remedy
    result = compare(chain(), *sides, horizon_years=2)
    assert result.study.horizon_years == 2
    assert len({outcome.name for outcome in result.scenarios}) == 2


def test_a_base_is_on_both_sides_and_its_cost_on_neither():
    growth = scenario(change("grow_load", factor=3, capital_cost=999), currency="EUR")
    found = appraisal(halving(capital_cost=1), base=growth)
    assert (found.yearly_benefit, found.present_cost) == pytest.approx((300, 1))


def test_the_problems_of_all_scenarios_come_together():
    bad = [scenario(change("renew")), scenario(change("keep_spares"))]
    assert len(problems_of(compare, chain(), *bad)) == 2


@pytest.mark.parametrize(
    "options", [{"discount_rate": 5}, {"life_years": 0}, {"method": "analytic", "years": 5}]
)
def test_impossible_options_are_refused(options):
    assert len(problems_of(compare, chain(), halving(), costs=PRICES, **options)) == 1
