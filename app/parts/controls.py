"""The labels of the controls that stand for flags, so that messages can name the control."""

import re

from app.parts.glossary import label
from outagelab.errors import FLAG

CONTROLS = {
    "append": "Count rows that differ at all as new",
    "budget": "Budget",
    "by": "Split each type by",
    "costs": "Cost table",
    "cost-per": "Price is per",
    "covers-from": "First day covered",
    "covers-to": "Last day covered",
    "currency": "Currency",
    "customers-served": "Customers served",
    "cut-set-order": "Faults that may coincide",
    "date-order": "Date order",
    "decimal": "Decimal mark",
    "default-sector": "Share",
    "devices": "Number of devices",
    "discount-rate": "Discount rate",
    "drop-identical": "Store identical rows once",
    "duration-unit": "Unit of durations",
    "encoding": "Encoding",
    "equipment-cause": "Causes that grow with age",
    "fit-until": "Fit up to",
    "from": "From",
    "group-by": "Rank each",
    "header-row": "Row of the headers",
    "horizon-years": "Years ahead",
    "ignored-cause": "Causes to leave out",
    "kind": "Kind of file",
    "kva-served": "Connected kVA served",
    "kw-per-customer": "kW per customer",
    "lead-time-days": "Lead time (days)",
    "length-unit": "Unit of lengths",
    "life-years": "Life in years",
    "load-curves": "Follow the load curves",
    "load-factor": "Load factor",
    "log": "Log to load into",
    "major-event-days": "Major event days",
    "map": "Columns",
    "max-loading": "Highest loading (1 is the rating)",
    "max-voltage-pu": "Highest voltage (pu)",
    "method": "Method",
    "min-voltage-pu": "Lowest voltage (pu)",
    "model": "Model",
    "momentary-minutes": "Momentary up to (minutes)",
    "outside-cause": "Causes that strike at any age",
    "measures": "Measures to choose from",
    "objective": "To reduce",
    "power-flow": "Check transfers by power flow",
    "power-flow-load": "Load to check at",
    "planned": "Planned outages",
    "precision": "Precision (%)",
    "repaired": "Types that are repaired",
    "replace": "Replace stored events with corrected ones",
    "replaced": "Types that are replaced",
    "seed": "Seed",
    "separator": "Separator",
    "service-level": "Spares suffice (%)",
    "sheet": "Sheet",
    "timezone": "Time zone",
    "to": "To",
    "trials": "Trials to draw",
    "use-fits": "Use fitted lifetimes",
    "weights": "Weigh load points by",
    "years": "Years to simulate",
}
"""By flag."""

INCLUDED = {"include": "Included", "exclude": "Left out"}
DATE_ORDERS = {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"}

_COLUMNS = {
    "customers": "Customers interrupted",
    "customers_served": "Column of customers served",
    "time": "Age",
    "event": "Has failed",
    "entry": "Age at entry",
}
_PHRASES = (
    (r"`outagelab export [^`]*rejected`", "The Data page, under Loaded so far,"),
    (r"[Rr]un `outagelab fit`( again)?", r"Fit\1 on the Lifetimes page"),
    (r"Run `outagelab loads((?: --undo \d+)+)`", r"On the Data page,\1"),
    (r"--undo (\d+)", r"undo load \1"),
    (r"with `outagelab ingest[^`]*`", "on the Data page"),
    (r": `outagelab ingest (--map [^`]*)`", r" on the Data page, choosing \1"),
    (r"`outagelab rank --group-by`", "--group-by on the Priorities page"),
    (r"A scenario goes with --scenario", "Open a scenario on the What-if page"),
    (r"`outagelab loads`", "The Data page"),
    (r"(?:give )?--price-as SECTOR=OTHER or ", "give "),
    (
        r"give --default-sector \S+, or several as --default-sector NAME=SHARE",
        "give each sector a --default-sector under Prices",
    ),
    (r"undo this load and give --drop-identical", "load it with --drop-identical"),
    (r"give (--(?:drop-identical|replace|append))\b", r"tick \1 under More options"),
    (r"or use --method analytic", "or go by the exact means alone"),
    (r"; see --base", "; run the growth alone as well, and compare"),
    (r"Use the sequential simulation,", "Use the Simulation page,"),
    (r"\bchange (\d+) \(\w+\)", r"change \1"),
    (r"--log '", "the log '"),
    (r"such as capital_cost", "such as “Capital cost”"),
    (r"prices per customer such as --costs (\w+)", r"choose the --costs \1, priced per customer"),
    (r"with --db", "by starting the dashboard with --db FILE"),
    (r"as --map said", "as you chose"),
    (r"--map names", "you chose"),
)
_MAPPING = re.compile(r'--map (?:"(\w+)=([^"]*)"|(\w+)=(\w+(?:\.\w+)*)?)')
_DATE_ORDER = re.compile(rf"--date-order ({'|'.join(DATE_ORDERS)})\b")


def column_label(field: str) -> str:
    return _COLUMNS.get(field) or label(field)


def in_dashboard_words(sentence: str) -> str:
    """The API's messages name flags and commands, which a user of the dashboard never sees."""
    for phrase, words in _PHRASES:
        sentence = re.sub(phrase, words, sentence)
    sentence = _MAPPING.sub(_mapping, sentence)
    sentence = _DATE_ORDER.sub(lambda found: f"--date-order: {DATE_ORDERS[found[1]]}", sentence)
    return FLAG.sub(
        lambda found: f"“{CONTROLS[found[1]]}”" if found[1] in CONTROLS else found[0], sentence
    )


def _mapping(found: re.Match[str]) -> str:
    control, column = f"“{column_label(found[1] or found[3])}”", found[2] or found[4]
    if column in ("COLUMN", None):
        return control + " under Columns" * ((found[1] or found[3]) not in ("event", "entry"))
    return f"the column '{column}' for {control}"
