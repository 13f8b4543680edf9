"""`outagelab assess`."""

from typing import Any

from outagelab.cli.flags import pricing, study
from outagelab.cli.flags.common import Json
from outagelab.cli.flags.grouping import with_flags
from outagelab.cli.printing import predictions
from outagelab.cli.printing.output import print_json, warn


@with_flags(study.network_flags, study.scenario_flag, study.study_flags, pricing.cost_flags)
def assess_command(
    by: study.By = "feeder", top: study.Top = 20, json: Json = False, **options: Any
) -> None:
    """Give the exact expected indices of a network."""
    from outagelab.api.assess import assess

    result = assess(**options)
    warn(result.notes)
    if json:
        print_json(result)
        return
    title = f"{result.network}: expected values for {result.customers:,} customers"
    predictions.print_system(title, "Value", result.system.to_dict(), result.currency)
    predictions.print_breakdown(result, by, top)
