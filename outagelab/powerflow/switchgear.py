"""Which ends of the branches are connected, given the state of the devices."""

import numpy as np

from outagelab.network.model import Network
from outagelab.network.numbering import positions
from outagelab.powerflow.circuit import Circuit


class Switchgear:
    def __init__(self, network: Network, circuit: Circuit) -> None:
        devices = network.devices
        self.normally_closed = ~devices["normally_open"].to_numpy()
        self._shape = circuit.ends.shape
        self._branch = positions(devices["component"], circuit.branches["id"])
        at_node = positions(devices["node"], circuit.nodes)
        self._side = (at_node != circuit.ends[0, self._branch]).astype(int)

    def connected(self, is_closed: np.ndarray) -> np.ndarray:
        """Shaped like the circuit's ends."""
        connected = np.ones(self._shape, bool)
        connected[self._side[~is_closed], self._branch[~is_closed]] = False
        return connected
