"""Solves a circuit with power-grid-model, moving the tap changers until they settle."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from outagelab.extras import require
from outagelab.network.numbering import floats, positions
from outagelab.powerflow.circuit import Circuit

_LEAST_OHM_PER_KV2 = 1e-7  # stands for no impedance: 1e-7 pu for each MVA
_IDEAL_SOURCE_MVA = 1e9
_TOLERANCE_PU = 1e-7
_TAP_TOLERANCE_PU = 5e-4  # well under a real tap's step of 0.00625
_MOST_TAP_ROUNDS = 20
_DEFAULT_REGULATION_RANGE = 0.1


@dataclass(frozen=True)
class Flow:
    """NaN stands for a node with no supply, and for the loading of a branch with no rating."""

    voltage_pu: np.ndarray
    kva: np.ndarray
    amps: np.ndarray
    loading: np.ndarray
    ratio: np.ndarray


class Solver:
    def __init__(self, circuit: Circuit) -> None:
        self._library = require(
            "power_grid_model",
            package="power-grid-model",
            extra="powerflow",
            purpose="a power flow",
        )
        self._circuit, self._next_id = circuit, 0
        branches = circuit.branches
        self._neutral_ratio = floats(branches["voltage_ratio"], 1)
        self._setpoint_pu = floats(branches["regulated_pu"])
        self._range = floats(branches["regulation_range"], _DEFAULT_REGULATION_RANGE)
        self._rating_amps = floats(branches["rating_amps"])
        self._rating_kva = floats(branches["rating_kva"])
        self._input = self._describe(circuit)

    def solve(
        self, connected: np.ndarray, source_is_on: np.ndarray, start: Flow | None = None
    ) -> Flow | None:
        """`connected` is shaped like the circuit's ends. None if there is no solution."""
        branches = self._input["generic_branch"]
        branches["from_status"], branches["to_status"] = connected
        self._input["source"]["status"] = source_is_on
        ratio = start.ratio if start else self._neutral_ratio
        for _ in range(_MOST_TAP_ROUNDS):
            branches["k"] = 1 / ratio
            if (output := self._calculate()) is None:
                return None
            flow = self._flow(output, ratio)
            ratio = self._next_ratio(flow, output["generic_branch"]["p_from"])
            if np.abs(ratio - flow.ratio).max(initial=0) < _TAP_TOLERANCE_PU:
                break
        return flow

    def _calculate(self) -> dict[str, np.ndarray] | None:
        from power_grid_model import errors

        # A new model each time: the ratio cannot be updated, and switching rebuilds it anyway.
        try:
            return self._library.PowerGridModel(self._input).calculate_power_flow(
                error_tolerance=_TOLERANCE_PU,
                max_iterations=30,
                output_component_types=["node", "generic_branch"],
            )
        except (errors.IterationDiverge, errors.MaxIterationReached, errors.SparseMatrixError):
            return None

    def _flow(self, output: dict[str, np.ndarray], ratio: np.ndarray) -> Flow:
        nodes, branches = output["node"], output["generic_branch"]
        from_kv, to_kv = self._circuit.kv[self._circuit.ends]
        kva = np.maximum(branches["s_from"], branches["s_to"]) / 1000
        amps = np.maximum(branches["i_from"] * from_kv / to_kv / ratio, branches["i_to"])
        loading = np.fmax(amps / self._rating_amps, kva / self._rating_kva)
        return Flow(np.where(nodes["energized"], nodes["u_pu"], np.nan), kva, amps, loading, ratio)

    def _next_ratio(self, flow: Flow, watts_in: np.ndarray) -> np.ndarray:
        """A regulator that is fed from behind goes to neutral, as most controls are set to."""
        wanted = flow.ratio * self._setpoint_pu / flow.voltage_pu[self._circuit.ends[1]]
        lowest, highest = (self._neutral_ratio * (1 + sign * self._range) for sign in (-1, 1))
        is_idle = np.isnan(wanted) | (watts_in < -1)
        return np.where(is_idle, self._neutral_ratio, np.clip(wanted, lowest, highest))

    def _describe(self, circuit: Circuit) -> dict[str, np.ndarray]:
        branches, grids = circuit.branches, circuit.grids
        ohm = floats(branches["r_ohm"]) + 1j * floats(branches["x_ohm"])
        least_ohm = _LEAST_OHM_PER_KV2 * circuit.kv[circuit.ends[1]] ** 2
        ohm = np.where(np.abs(ohm) < least_ohm, 1j * least_ohm, ohm)
        loaded, shunted = np.flatnonzero(circuit.demand_kva), np.flatnonzero(circuit.shunt_kvar)
        columns: dict[str, dict[str, Any]] = {
            "node": {"u_rated": 1000 * circuit.kv},  # first, so that ids are positions
            "generic_branch": {
                "from_node": circuit.ends[0],
                "to_node": circuit.ends[1],
                "r1": ohm.real,
                "x1": ohm.imag,
                "b1": floats(branches["charging_microsiemens"], 0) / 1e6,
                "g1": 0,
                "theta": 0,
            },
            "source": {
                "node": positions(grids["node"], circuit.nodes),
                "u_ref": floats(grids["voltage_pu"], 1),
                "sk": 1e6 * floats(grids["short_circuit_mva"], _IDEAL_SOURCE_MVA),
            },
            "sym_load": {
                "node": loaded,
                "p_specified": 1000 * circuit.demand_kva.real[loaded],
                "q_specified": 1000 * circuit.demand_kva.imag[loaded],
                "type": self._library.LoadGenType.const_power,
                "status": 1,
            },
            "shunt": {
                "node": shunted,
                "b1": (circuit.shunt_kvar / circuit.kv**2)[shunted] / 1000,
                "g1": 0,
                "status": 1,
            },
        }
        return {component: self._array(component, values) for component, values in columns.items()}

    def _array(self, component: str, columns: dict[str, Any]) -> np.ndarray:
        count = len(next(iter(columns.values())))
        array = self._library.initialize_array("input", component, count)
        array["id"] = self._next_id + np.arange(count)
        self._next_id += count
        for name, values in columns.items():
            array[name] = values
        return array
