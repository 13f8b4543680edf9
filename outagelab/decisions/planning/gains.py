"""What each open candidate would add to a plan."""

import numpy as np

from outagelab.decisions.planning.screening import Screen
from outagelab.decisions.planning.space import FAULT, Chosen, Variant
from outagelab.decisions.planning.valuing import Valuer

_WORK_TO_TRY_ALL = 150_000
_WORK_TO_TRY_ALL_ON_LOOPS = 5_000_000
_AT_A_TIME = 2
_MOST_TRIED = 40
_LEAST_TRUST = 0.1
_SCREENINGS_TO_FORGET = 16


class Gains:
    """Tries every candidate where that is cheap, and otherwise the most promising devices."""

    def __init__(self, valuer: Valuer) -> None:
        self.valuer, self.space, self.screen = valuer, valuer.space, Screen(valuer)
        self.is_device = self.space.candidates.devices > 0
        # How far each estimate held when last tried, and the last gain of those that have none.
        self._trust = np.ones(len(self.is_device))
        self._last_gain = np.full(len(self.is_device), np.inf)
        self._screenings = 0
        self._known: dict[frozenset[int], float] = {}

    def values(self, plans: list[Chosen]) -> np.ndarray:
        keys = [frozenset(plan) for plan in plans]
        new = [key for key in dict.fromkeys(keys) if key not in self._known]
        self._known.update(
            zip(new, self.valuer.values([sorted(k) for k in new]).tolist(), strict=True)
        )
        return np.array([self._known[key] for key in keys])

    def value(self, plan: Chosen) -> float:
        return float(self.values([plan])[0])

    def of(self, plan: Chosen, is_open: np.ndarray, price: np.ndarray) -> np.ndarray:
        """The fall in the objective; minus infinity where closed or not tried."""
        gains = np.full(len(is_open), -np.inf)
        improving, devices = (np.flatnonzero(is_open & (self.is_device == kind)) for kind in (0, 1))
        if self.valuer.has_loops and self._can_try(improving):
            gains[improving] = self._exact(plan, improving)
        elif len(improving):
            gains[improving] = self._of_improvements(plan, improving)
        if self._can_try(devices):
            gains[devices] = self._exact(plan, devices)
        else:
            self._try_promising(plan, devices, price, gains)
        return gains

    def _exact(self, plan: Chosen, candidates: np.ndarray) -> np.ndarray:
        values = self.values([plan, *([*plan, candidate] for candidate in candidates.tolist())])
        return values[0] - values[1:]

    def _can_try(self, candidates: np.ndarray) -> bool:
        # Estimates know nothing of overlapping faults, so on loops more is spent to avoid them.
        most = _WORK_TO_TRY_ALL_ON_LOOPS if self.valuer.has_loops else _WORK_TO_TRY_ALL
        return len(candidates) <= _AT_A_TIME or len(candidates) * self.valuer.work_of_plan <= most

    def _try_promising(
        self, plan: Chosen, devices: np.ndarray, price: np.ndarray, gains: np.ndarray
    ) -> None:
        """Work out devices in order of promise, until none left promises more than one has."""
        estimates = self.screen.estimates(plan)
        self._screenings += 1
        if self._screenings % _SCREENINGS_TO_FORGET == 0:
            self._last_gain[:] = np.inf
        hopes = np.where(np.isnan(estimates), 2 * self._last_gain, estimates * self._trust) / price
        ranked = devices[np.argsort(-hopes[devices], kind="stable")]
        untried = int(np.isinf(hopes[devices]).sum())
        first, end = 0, untried + _AT_A_TIME
        while first < min(len(ranked), untried + _MOST_TRIED):
            if hopes[ranked[first]] <= (gains / price)[devices].max() * (1 + 1e-6):
                break
            tried = ranked[first:end]
            gains[tried] = self._last_gain[tried] = self._exact(plan, tried)
            hoped = tried[estimates[tried] > 0]
            self._trust[hoped] = np.clip(gains[hoped] / estimates[hoped], _LEAST_TRUST, 1)
            first, end = end, end + _AT_A_TIME

    def _of_improvements(self, plan: Chosen, candidates: np.ndarray) -> np.ndarray:
        """With the wiring fixed, the components' parts of the objective add up."""
        space, count = self.space, len(self.space.is_built)
        now = space.variants(plan)
        numbers: dict[Variant, int] = {(): 0}
        state = np.zeros(count, np.int64)
        state[list(now)] = [numbers.setdefault(variant, len(numbers)) for variant in now.values()]
        owner, component = self._members(candidates)
        pairs = space.candidates.offer[candidates][owner] * len(numbers) + state[component]
        steps, step = np.unique(pairs, return_inverse=True)
        variants = list(numbers)
        tables = [
            space.faults_of(tuple(sorted((*variants[pair % len(numbers)], pair // len(numbers)))))
            for pair in steps.tolist()
        ]
        trial = np.concatenate(tables, dtype=FAULT)
        own, others = self.valuer.values_of_faults(plan, trial)
        table = np.repeat(np.arange(len(tables)), [len(faults) for faults in tables])
        before = np.bincount(space.faults(plan)["component"], own, count)
        after = np.bincount(table * count + trial["component"], others, len(tables) * count)
        return np.bincount(owner, before[component] - after[step * count + component])

    def _members(self, candidates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        owner, component = self.space.improved
        position = np.full(len(self.is_device), -1)
        position[candidates] = np.arange(len(candidates))
        is_wanted = position[owner] >= 0
        return position[owner[is_wanted]], component[is_wanted]
