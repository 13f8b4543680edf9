"""Opens and saves networks."""

from pathlib import Path
from typing import Literal

from outagelab.network.files import (
    check_network_destination,
    read_network,
    sample_networks,
    write_network,
)
from outagelab.network.model import Network, layout_of, resolved_components
from outagelab.tables.options import ReadOptions

__all__ = [
    "Network",
    "NetworkSource",
    "feeder_names",
    "load_network",
    "resolved_components",
    "sample_networks",
    "save_network",
]

NetworkSource = Network | str | Path
"""A network, or its folder, its workbook or the name of a sample."""


def load_network(
    network: NetworkSource,
    *,
    decimal: Literal["point", "comma"] | None = None,
    encoding: str | None = None,
) -> Network:
    """Read and check a folder, a workbook or a sample such as "rbts_bus2".

    `decimal` and `encoding` settle what its files leave open.
    """
    if isinstance(network, Network):
        return network
    return read_network(network, ReadOptions(decimal=decimal, encoding=encoding))


def save_network(network: NetworkSource, out: str | Path, *, overwrite: bool = False) -> None:
    """Write a network as a folder of CSV files, or as a workbook if `out` ends in .xlsx.

    One that is already there is replaced only with `overwrite`.
    """
    check_network_destination(Path(out), overwrite=overwrite)
    write_network(load_network(network), Path(out))


def feeder_names(network: Network) -> list[str]:
    """Internal. The feeders that the tables name, and those named after their head device."""
    layout = layout_of(network)
    return sorted({*layout.load_points["feeder"], *layout.component_feeder} - {None})
