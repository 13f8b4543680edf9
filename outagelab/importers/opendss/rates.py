"""Takes failure rates and repair times from the model, or from OpenDSS's own defaults."""

from dataclasses import replace

from outagelab.importers.draft import Draft
from outagelab.importers.ledger import Ledger
from outagelab.importers.opendss.elements import Element, Rates

_RATE_PROPERTIES = {"faultrate", "pctperm"}


def take_rates_set(draft: Draft, elements: list[Element]) -> None:
    """Only what the script says. The table of defaults fills in the rest."""
    for element in elements:
        repair = _setter(element, "repair")
        element.branches[0].repair_hours = repair.repair if repair and repair.repair > 0 else None
        element.branches[0].failures_per_year = _rate_set(element, draft.ledger)


def _setter(element: Element, name: str) -> Rates | None:
    """Property by property, a line's own value comes before its code's."""
    stated = filter(None, (element.rates, element.code_rates))
    return next((rates for rates in stated if name in rates.given), None)


def _rate_set(element: Element, ledger: Ledger) -> float | None:
    of_rate, of_share = _setter(element, "faultrate"), _setter(element, "pctperm")
    if (rates := of_rate or of_share) is None:
        return None
    # OpenDSS's default for a transformer is 0%, which would void the rate that was set.
    percent = of_share.pctperm if of_share else rates.pctperm or 100
    assumptions = {
        "Rates set in a line code apply per unit of the code, though OpenDSS drops them.": (
            rates is element.code_rates
        ),
        f"Where faultrate is set without pctperm, {percent:g}% of faults are permanent.": (
            rates.faultrate and not of_share
        ),
        f"Where pctperm is set without faultrate, that is OpenDSS's {rates.faultrate:g}.": (
            percent and not of_rate
        ),
        "The faults that are not permanent are left out.": rates.faultrate and percent < 100,
    }
    for text in (text for text, applies in assumptions.items() if applies):
        ledger.assume(text, element.label)
    return _permanent_rate(replace(rates, pctperm=percent))


def take_opendss_values(draft: Draft, elements: list[Element]) -> None:
    """The rates that OpenDSS's RelCalc uses. It counts only faults in its meters' zones."""
    metered = _metered(draft)
    for element in elements:
        branch = element.branches[0]
        counts = element.is_enabled and (metered is None or branch.id in metered)
        branch.failures_per_year = _permanent_rate(element.rates) if counts else 0.0
        branch.repair_hours = element.rates.repair
        if not counts and _permanent_rate(element.rates):
            text = "As in OpenDSS, what is disabled or outside every meter's zone never fails."
            draft.ledger.assume(text, branch.id)
        elif counts and not element.rates.given & _RATE_PROPERTIES:
            text = "OpenDSS's default rates apply, to lengths as written. Transformers never fail."
            draft.ledger.assume(text, branch.id)


def _permanent_rate(rates: Rates) -> float:
    return rates.faultrate * rates.pctperm / 100 * rates.length


def _metered(draft: Draft) -> set[str] | None:
    branches = {branch.id: branch for branch in draft.branches}
    heads = {head: branches[head].beyond(node) for head, node in draft.meters if head in branches}
    if not heads:
        return None
    nodes = draft.reach(list(heads.values()), draft.open_branches() | heads.keys())
    return {b.id for b in draft.branches if not nodes.isdisjoint(b.ends)} | heads.keys()
