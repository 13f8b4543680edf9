"""The options and the tables that `compare` and `plan` share."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from outagelab.cli.output import cell_text, print_table
from outagelab.cli.predicting import estimate_text, index_text, label

if TYPE_CHECKING:
    import polars as pl

    from outagelab.api.compare import Appraisal

DiscountRate = Annotated[
    float | None, typer.Option(metavar="SHARE", help="The real rate a year. Default: 0.05.")
]
LifeYears = Annotated[
    int | None, typer.Option(metavar="N", help="How long the changes last. Default: 30.")
]

_MONEY = {
    "yearly_benefit": "Interruption cost saved a year",
    "present_benefit": "Present value of that",
    "present_cost": "Present value of the costs",
    "net_present_value": "Net present value",
    "net_present_value_low": "  95% from",
    "net_present_value_high": "  to",
}


def percent_text(percent: float | None) -> str:
    if percent is None:
        return "-"
    return f"{percent:+.2g}%" if 0 < abs(percent) < 0.1 else f"{percent:+,.1f}%"


def money_text(amount: float | None) -> str:
    return "-" if amount is None else f"{amount:,.0f}" if abs(amount) >= 100 else f"{amount:.3g}"


def print_indices(title: str, indices: "pl.DataFrame", currency: str | None) -> None:
    is_sampled = indices["standard_error"].count() > 0
    rows = []
    for row in indices.iter_rows(named=True):
        name, error = row["index"], row["standard_error"]
        if not row["before"] and not row["after"] and name == "maifi":
            continue
        sides = (index_text(name, row[side]) for side in ("before", "after"))
        change = estimate_text(row["change"], error), percent_text(row["change_percent"])
        ends = [estimate_text(row[end], error) for end in ("low", "high") if is_sampled]
        rows.append((label(name, currency), *sides, *change, *ends))
    interval = ["95% from", "to"] if is_sampled else []
    print_table(title, ["Index", "Before", "After", "Change", "%", *interval], rows)


def print_appraisals(named: Sequence[tuple[str, "Appraisal"]]) -> None:
    if not named:
        return
    names, appraisals = zip(*named, strict=True)
    rows = [
        (words, *(money_text(getattr(one, field)) for one in appraisals))
        for field, words in _MONEY.items()
        if any(getattr(one, field) is not None for one in appraisals)
    ]
    if any(one.present_cost is not None for one in appraisals):
        rows.append(
            ("Benefit-cost ratio", *(cell_text(a.benefit_cost_ratio, 3) for a in appraisals))
        )
        rows.append(("Payback (years)", *(_payback(a, a.payback_years) for a in appraisals)))
        rows.append(
            ("  discounted", *(_payback(a, a.discounted_payback_years) for a in appraisals))
        )
    rows.append(("Life (years)", *(str(one.life_years) for one in appraisals)))
    first = appraisals[0]
    title = (
        f"Whether it pays, in {first.currency}, discounted at {first.discount_rate * 100:g}% a year"
    )
    print_table(title, ["", *names], rows)


def _payback(appraisal: "Appraisal", years: float | None) -> str:
    if appraisal.present_cost is None:
        return "-"
    return "not in its life" if years is None else f"{years:.1f}"
