"""The options that choose a cost table and say how to apply it."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from outagelab.cli.selecting import parse_pairs
from outagelab.errors import InputError, Problem

if TYPE_CHECKING:
    from outagelab.api.cost_tables import CostTable


def _option(flag: str, metavar: str | None, words: str) -> typer.models.OptionInfo:
    return typer.Option(flag, metavar=metavar, help=words, rich_help_panel="Costs")


Costs = Annotated[
    str | None,
    _option("--costs", "NAME|FILE", "A cost table: uk_2013, lbnl_2015, rbts_1987 or your file."),
]
DefaultSector = Annotated[
    list[str] | None,
    _option(
        "--default-sector",
        "NAME[=SHARE]",
        "Prices loads whose sector is empty or has no price. Repeat it with shares for a mix.",
    ),
]
PriceAs = Annotated[
    list[str] | None,
    _option("--price-as", "SECTOR=OTHER", "Give a sector the prices of one in the table."),
]
KwPerCustomer = Annotated[
    float | None, _option("--kw-per-customer", "KW", "The load of log rows that have none.")
]
LoadFactor = Annotated[
    float | None,
    _option("--load-factor", "SHARE", "Mean load over peak, where the peak is not known."),
]
Payment = Annotated[
    list[str] | None,
    _option(
        "--payment",
        "HOURS=AMOUNT",
        "Pay each customer this for an interruption longer than that. Repeated, they add up.",
    ),
]
CostPer = Annotated[
    Literal["kwh", "kw", "peak_kw", "customer"] | None,
    _option("--cost-per", None, "What your file's prices are for, if it does not say."),
]
Currency = Annotated[
    str | None, _option("--currency", "CODE", "Your file's currency, if it does not say.")
]


def open_costs(
    costs: str | None,
    default_sector: list[str] | None = None,
    price_as: list[str] | None = None,
    kw_per_customer: float | None = None,
    load_factor: float | None = None,
    payment: list[str] | None = None,
    cost_per: str | None = None,
    currency: str | None = None,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
) -> "CostTable | None":
    """The table that the flags describe; None if none of them is given."""
    options = (default_sector, price_as, kw_per_customer, load_factor, payment, cost_per, currency)
    if costs is None and all(option in (None, []) for option in options):
        return None
    from outagelab.api.cost_tables import default_costs, load_costs

    return load_costs(
        default_costs() if costs is None else costs,
        default_sector=_shares(default_sector or []),
        price_as=dict(parse_pairs(price_as, "--price-as", "SECTOR=OTHER")),
        kw_per_customer=kw_per_customer,
        load_factor=load_factor,
        payments=_payments(payment),
        cost_per=cost_per,
        currency=currency,
        decimal=decimal,
        encoding=encoding,
    )


def parse_number(text: str, flag: str, example: str) -> float:
    try:
        return float(text)
    except ValueError:
        remedy = f"Write it like {flag} {example}"
        raise InputError(Problem("not a number", remedy, field=flag, value=text)) from None


def _shares(texts: list[str]) -> dict[str, float]:
    parts = (text.partition("=") for text in texts)
    return {
        name.strip(): parse_number(share, "--default-sector", "residential=0.9") if equals else 1.0
        for name, equals, share in parts
    }


def _payments(texts: list[str] | None) -> dict[float, float]:
    payments: dict[float, float] = {}
    for pair in parse_pairs(texts, "--payment", "HOURS=AMOUNT"):
        hours, amount = (parse_number(text, "--payment", "12=90") for text in pair)
        payments[hours] = payments.get(hours, 0) + amount
    return payments
