"""Puts the findings on a log, a network or both into the report's sections."""

from collections.abc import Iterator

from outagelab.decisions.costs.table import CostTable
from outagelab.decisions.per_customer import is_part_of_year
from outagelab.reporting.decisions import (
    cost_blocks,
    price_blocks,
    priority_blocks,
    priority_sentence,
)
from outagelab.reporting.document import Block, Bullets, Paragraph, Section
from outagelab.reporting.indices import headline, index_text
from outagelab.reporting.logged import (
    LogFindings,
    filter_sentences,
    history_blocks,
    log_assumptions,
    log_quality,
)
from outagelab.reporting.predicted import (
    NetworkFindings,
    network_assumptions,
    network_quality,
    prediction_blocks,
)

Log = LogFindings | None
Net = NetworkFindings | None


def sections(log: Log, network: Net, table: CostTable) -> list[Section]:
    is_priced = any(found and found.costs for found in (log, network))
    parts = [Section("In brief", list(_brief(log, network, table if is_priced else None)))]
    if log:
        parts.append(Section("History", list(history_blocks(log))))
        parts += _decisions(log, " from history" * bool(network))
    if network:
        parts.append(Section("Prediction", list(prediction_blocks(network))))
        parts += _decisions(network, " from the prediction" * bool(log))
    assumptions = [
        *([log_assumptions(log)] if log else ()),
        *(network_assumptions(network) if network else ()),
        *(price_blocks(table) if is_priced else ()),
    ]
    quality = [
        Bullets("Read the figures with these in mind", notes_of(log, network)),
        *(log_quality(log) if log else ()),
        *([network_quality(network)] if network else ()),
    ]
    return [*parts, Section("Assumptions", assumptions), Section("Data quality", quality)]


def notes_of(log: Log, network: Net) -> tuple[str, ...]:
    return tuple(dict.fromkeys(note for found in (log, network) if found for note in found.notes))


def _decisions(found: LogFindings | NetworkFindings, origin: str) -> Iterator[Section]:
    if found.ranking:
        yield Section(f"Priorities{origin}", list(priority_blocks(found.ranking)))
    if found.costs:
        yield Section(f"Cost{origin}", list(cost_blocks(found.costs)))


def _brief(log: Log, network: Net, table: CostTable | None) -> Iterator[Block]:
    if log:
        # A week scaled up to a year makes no headline.
        is_short = is_part_of_year(log.scope.period.years)
        span = "The whole period" if is_short else "An average year"
        figures = vars(log.trend.system if is_short else log.trend.per_year)
        yield headline(f"{span} of {log.name}", figures, log.costs, whole_period=is_short)
        yield Paragraph(" ".join(_log_sentences(log)))
    if network:
        figures = network.expected.system.to_dict()
        yield headline(f"An expected year of {network.name}", figures, network.costs)
        yield Paragraph(priority_sentence(network.ranking) or "Nothing interrupts a customer.")
    if table:
        yield Paragraph(f"Prices: {table.description}")


def _log_sentences(log: LogFindings) -> Iterator[str]:
    chosen, ordinary = log.scope.selection, log.trend.per_year_without_major_event_days
    yield from filter_sentences(log.scope)
    if chosen.planned != "include":
        yield (
            "Only planned outages count."
            if chosen.planned == "only"
            else "Planned outages are left out."
        )
    if is_part_of_year(log.scope.period.years):
        yield "The period is shorter than a year, so any figure per year is scaled up from it."
    if (days := log.trend.major_event_days.height) and ordinary.saidi_hours is not None:
        saidi = index_text("saidi_hours", ordinary.saidi_hours)
        yield f"Without major event days ({days:,}), SAIDI is {saidi} minutes a year."
    if chosen.major_event_days != "include":
        kept = "leave those days out" if chosen.major_event_days == "exclude" else "are theirs only"
        yield f"The indices above include major event days; the cost and the priorities {kept}."
    if log.ranking and (sentence := priority_sentence(log.ranking)):
        yield sentence
