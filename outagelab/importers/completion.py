"""The steps from any reader's draft to a network."""

from outagelab.importers import protection
from outagelab.importers.defaults import Defaults
from outagelab.importers.draft import Draft
from outagelab.importers.phasing import part_phase_routes
from outagelab.importers.pruning import (
    drop_loopbacks,
    drop_neutrals,
    drop_unsupplied,
    note_topology,
)
from outagelab.importers.side_by_side import join_side_by_side
from outagelab.importers.tabulation import tabulate
from outagelab.network.model import Network


def complete(draft: Draft, defaults: Defaults, file: str) -> Network:
    drop_loopbacks(draft)
    drop_neutrals(draft)
    drop_unsupplied(draft, file)
    join_side_by_side(draft, defaults)
    part_phase_routes(draft)
    note_topology(draft)
    bare_heads = protection.find_feeders(draft)
    if defaults.devices["feeder_breakers"]:
        protection.add_feeder_breakers(draft, bare_heads)
    if defaults.devices["substation_breakers"]:
        protection.add_substation_breakers(draft)
    if defaults.devices["transformer_fuses"]:
        protection.add_transformer_fuses(draft)
    return tabulate(draft, defaults, file)
