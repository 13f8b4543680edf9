"""Opens and saves networks."""

from pathlib import Path

from outagelab.network.files import read_network, sample_networks, write_network
from outagelab.network.model import Network
from outagelab.tables.options import ReadOptions

__all__ = ["Network", "NetworkSource", "load_network", "sample_networks", "save_network"]

NetworkSource = Network | str | Path
"""A network, or its folder, its workbook or the name of a sample."""


def load_network(
    network: NetworkSource, *, decimal: str | None = None, encoding: str | None = None
) -> Network:
    """Read and check a network. The options settle what its files leave ambiguous."""
    if isinstance(network, Network):
        return network
    return read_network(network, ReadOptions(decimal=decimal, encoding=encoding))


def save_network(network: Network, out: str | Path) -> None:
    """Write a network as a folder of CSV files, or as a workbook if `out` ends in .xlsx."""
    write_network(network, Path(out))
