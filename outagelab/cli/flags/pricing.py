"""The flags that choose a cost table and say how to apply it."""

from typing import Annotated, Any, Literal

from outagelab.cli.flags.common import Decimal, Encoding, under
from outagelab.cli.flags.grouping import without
from outagelab.cli.flags.pairs import parse_names, parse_number, parse_pairs

_flag = under("Costs")


def log_cost_flags(
    costs: Annotated[
        str | None, _flag("NAME|FILE", "A cost table: uk_2013, lbnl_2015, rbts_1987 or your file.")
    ] = None,
    default_sector: Annotated[
        list[str] | None,
        _flag(
            "NAME[=SHARE]",
            "Prices loads whose sector is empty or has no price. Repeat it with shares for a mix.",
        ),
    ] = None,
    price_as: Annotated[
        list[str] | None, _flag("SECTOR=OTHER", "Give a sector the prices of one in the table.")
    ] = None,
    kw_per_customer: Annotated[
        float | None, _flag("KW", "The load of a log's rows that have none.")
    ] = None,
    load_factor: Annotated[
        float | None, _flag("SHARE", "Mean load over peak, where the peak is not known.")
    ] = None,
    payment: Annotated[
        list[str] | None,
        _flag(
            "HOURS=AMOUNT",
            "Pay each customer this for an interruption longer than that. Repeated, they add up.",
        ),
    ] = None,
    cost_per: Annotated[
        Literal["kwh", "kw", "peak_kw", "customer"] | None,
        _flag(None, "What your file's prices are for, if it does not say."),
    ] = None,
    currency: Annotated[
        str | None, _flag("CODE", "Your file's currency, if it does not say.")
    ] = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
) -> dict[str, Any]:
    """The table that the flags describe; None if none of them is given."""
    choices = (default_sector, price_as, kw_per_customer, load_factor, payment, cost_per, currency)
    if costs is None and all(choice in (None, []) for choice in choices):
        return {"costs": None}
    from outagelab.api.cost_tables import default_costs, load_costs

    table = load_costs(
        default_costs() if costs is None else costs,
        default_sector=_shares(default_sector or []),
        price_as=parse_names(price_as, "--price-as", "SECTOR=OTHER"),
        kw_per_customer=kw_per_customer,
        load_factor=load_factor,
        payments=_payments(payment),
        cost_per=cost_per,
        currency=currency,
        decimal=decimal,
        encoding=encoding,
    )
    return {"costs": table}


cost_flags = without(log_cost_flags, "kw_per_customer")
"""A network states its loads."""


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
