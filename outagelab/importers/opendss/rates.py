"""Takes failure rates and repair times from the model, or from OpenDSS's own defaults."""

from outagelab.importers.draft import Draft
from outagelab.importers.opendss.elements import Element, Rates

_RATE_PROPERTIES = {"faultrate", "pctperm"}


def take_rates_set(draft: Draft, elements: list[Element]) -> None:
    """Only what the script says. The table of defaults fills in the rest."""
    for element in elements:
        branch, own = element.branches[0], element.rates
        stated = [rates for rates in (own, element.code_rates) if rates]
        repairs = (rates.repair for rates in stated if "repair" in rates.given and rates.repair > 0)
        branch.repair_hours = next(repairs, None)
        rates = next((rates for rates in stated if rates.given & _RATE_PROPERTIES), None)
        if rates is None:
            continue
        if rates is not own:
            text = "Rates set in a line code apply per unit of the code, though OpenDSS drops them."
            draft.ledger.assume(text, branch.id)
        branch.failures_per_year = _permanent_rate(rates)
        if rates.faultrate and "pctperm" not in rates.given:
            # OpenDSS's default for a transformer is 0%, which would void the rate that was set.
            percent = rates.pctperm or 100
            branch.failures_per_year = rates.faultrate * percent / 100 * rates.length
            text = f"Where faultrate is set without pctperm, {percent:g}% of faults are permanent."
            draft.ledger.assume(text, branch.id)
        if rates.faultrate and 0 < rates.pctperm < 100:
            draft.ledger.assume("The faults that are not permanent are left out.", branch.id)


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
