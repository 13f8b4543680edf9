"""A cost column whose header states its unit."""

import pytest

from outagelab import InputError, load_costs


def loaded(tmp_path, text):
    (path := tmp_path / "prices.csv").write_text(text, encoding="utf-8")
    return load_costs(path)


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("cost ($/MWh),currency\n5000,USD", (5, "kwh", "USD")),
        ("Cost (EUR/MWh),cost source\n5000,survey", (5, "kwh", "EUR")),
        ("cost (EUR per MWh),per,currency\n9000,kwh,EUR", (9, "kwh", "EUR")),
        ("sector,cost (£/kWh)\nall,5", (5, "kwh", "GBP")),
        ("cost_per_mw,per,currency\n5000,peak_kw,CAD", (5, "peak_kw", "CAD")),
    ],
)
def test_the_unit_and_the_currency_are_read(tmp_path, text, row):
    assert loaded(tmp_path, text).to_frame().select("cost", "per", "currency").rows() == [row]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("sector,cost ($/MWh)\nall,5000", "does not state its currency"),
        ("cost ($/MWh),currency\n5000,EUR", "its sign is not €"),
        ("cost (GBP/kWh),per\n5,customer", "says otherwise"),
        ("sector,cost (ct/kWh)\nall,500", "whole units of money"),
    ],
)
def test_a_header_that_is_unclear_or_contradicted_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        loaded(tmp_path, text)
