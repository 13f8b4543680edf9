"""The two searches: every plan within the limits, or greedy choices followed by exchanges."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, combinations, islice, takewhile

import numpy as np

from outagelab.decisions.planning.candidates import Candidates
from outagelab.decisions.planning.gains import Gains
from outagelab.decisions.planning.space import Chosen
from outagelab.faults.pacing import Estimate

_ROUNDING = 1e-9
_WORK_FOR_EXCHANGES = 25_000_000
_MOST_TO_TAKE_OUT = 30
_MOST_FOR_PAIRS = 12
_MOST_TO_FORCE_IN = 8
_FEW_CANDIDATES = 200
_STEPS = 10**6


@dataclass(frozen=True)
class Limits:
    """Infinite where there is none."""

    spend: float
    devices: float


def all_plans(candidates: Candidates, limits: Limits, most: int) -> list[Chosen] | None:
    """Every plan within the limits, the empty one first; None if there are more than `most`."""
    order = np.lexsort((candidates.devices, candidates.spend)).tolist()
    spend, devices, slots = candidates.spend.tolist(), candidates.devices.tolist(), candidates.slots
    fewest_devices, budget = min(devices), limits.spend * (1 + 1e-12)

    def extensions() -> Iterator[Chosen]:
        stack = [(tuple[int, ...](), 0, 0.0, 0, frozenset[int]())]
        yield ()
        while stack:
            plan, first, spent, placed, taken = stack.pop()
            for position in range(first, len(order)):
                new = order[position]
                if spent + spend[new] > budget:
                    break
                count = placed + devices[new]
                if count <= limits.devices and taken.isdisjoint(slots[new]):
                    yield (grown := (*plan, new))
                    if count + fewest_devices <= limits.devices:
                        stack.append(
                            (grown, position + 1, spent + spend[new], count, taken | slots[new])
                        )

    plans = list(islice(extensions(), most + 1))
    return plans if len(plans) <= most else None


def frontier(candidates: Candidates, plans: list[Chosen], values: np.ndarray) -> list[int]:
    """The plans that beat all cheaper ones, cheapest first. Without costs, fewer is cheaper."""
    spend = candidates.spend.tolist() if candidates.spend.any() else [1.0] * len(candidates)
    price = np.array([sum(spend[c] for c in plan) for plan in plans]).round(6)
    # Rounding makes equally good plans tie, so that the first listed wins on every machine.
    level = (values / (values[0] or 1) / _ROUNDING).round()
    order = np.lexsort((np.array([len(plan) for plan in plans]), level, price))
    best_before = np.minimum.accumulate(np.append(np.inf, level[order][:-1]))
    return order[level[order] < best_before - 1].tolist()


class Greedy:
    """Adds the best candidate for its price while any fits, then tries to trade members."""

    def __init__(self, gains: Gains, limits: Limits) -> None:
        self.gains, self.limits, self.candidates = gains, limits, gains.space.candidates
        self.tolerance = _ROUNDING * gains.value([])
        self.alike = np.ones(len(self.candidates))
        self.price = self.candidates.spend if np.isfinite(limits.spend) else self.alike
        self._owner = np.repeat(np.arange(len(self.alike)), [len(s) for s in self.candidates.slots])
        self._slot = np.fromiter(chain.from_iterable(self.candidates.slots), np.int64)
        self._worth = np.zeros(len(self.alike))
        # By ratio alone, one large measure that is worth more than many small ones is missed.
        self._can_afford_both_orders = np.ptp(self.price) and len(self.price) <= _FEW_CANDIDATES
        self.is_settled = True

    def search(self, progress: Callable[[float], None]) -> list[int]:
        estimate = Estimate("The search", _STEPS)
        best = self.fill([], watch=lambda plan: estimate.reached(int(_STEPS * self._used(plan))))
        if self._can_afford_both_orders:
            best = self._better(best, self.fill([], price=self.alike))
        valuer = self.gains.valuer
        begun, improved = valuer.work, True
        while improved:
            improved = False
            for trial in self._exchanges(best):
                if improved := self._better(best, trial) is trial:
                    best = trial
                progress(min(share := (valuer.work - begun) / _WORK_FOR_EXCHANGES, 1))
                if share > 1:
                    self.is_settled = False
                    return best
                if improved:
                    break
        return best

    def fill(
        self,
        plan: Chosen,
        barred: Chosen = (),
        price: np.ndarray | None = None,
        watch: Callable[[Chosen], None] = lambda plan: None,
    ) -> list[int]:
        """`barred` candidates may not be the first to be added."""
        plan, price = list(plan), self.price if price is None else price
        while (is_open := self._open(plan, barred)).any():
            gains = self.gains.of(plan, is_open, price)
            if gains.max() <= self.tolerance:
                break
            taken = self._next(plan, gains, price)
            self._worth[taken], plan, barred = gains[taken], plan + taken, ()
            watch(plan)
        return plan

    def in_order(self, plan: Chosen) -> tuple[list[int], list[float]]:
        """The plan's members with the best for its price first, and the objective after each.

        A long plan is ordered by what its members were worth when they were chosen.
        """
        price = self.candidates.spend if self.candidates.spend.all() else self.alike
        left, done, values = (
            sorted(plan, key=lambda m: -self._worth[m] / price[m]),
            list[int](),
            list[float](),
        )
        while left:
            is_open = np.zeros(len(price), bool)
            is_open[left if len(plan) <= _MOST_TO_TAKE_OUT else self._leading_run(left)] = True
            gains = self.gains.of(done, is_open, price)
            taken = self._next(done, gains, price)
            done += taken
            left = [member for member in left if member not in taken]
            still_to_come = np.cumsum(gains[taken][::-1])[::-1] - gains[taken]
            values += (self.gains.value(done) + still_to_come).tolist()
        return done, values

    def _leading_run(self, members: list[int]) -> list[int]:
        """The first device, or all the improvements before it."""
        return (
            list(takewhile(lambda member: not self.gains.is_device[member], members)) or members[:1]
        )

    def _next(self, plan: Chosen, gains: np.ndarray, price: np.ndarray) -> list[int]:
        """The best candidate. Improvements of other components that beat any device come along."""
        order = np.argsort(
            -(gains / price / (self.tolerance or 1)).round(1), kind="stable"
        ).tolist()
        if self.gains.is_device[order[0]] or len(price) <= _FEW_CANDIDATES:
            return order[:1]
        left = self.limits.spend * (1 + 1e-12) - self.candidates.spend[list(plan)].sum()
        taken, touched = list[int](), set[int]()
        for candidate in order:
            if taken and (self.gains.is_device[candidate] or gains[candidate] <= self.tolerance):
                break
            components = self.gains.space.components(candidate).tolist()
            if self.candidates.spend[candidate] <= left and touched.isdisjoint(components):
                left -= self.candidates.spend[candidate]
                touched.update(components)
                taken.append(candidate)
        return taken or order[:1]

    def _open(self, plan: Chosen, barred: Chosen = (), *, within_limits: bool = True) -> np.ndarray:
        candidates, members = self.candidates, list(plan)
        is_taken = np.zeros(self._slot.max() + 1, bool)
        is_taken[[slot for member in members for slot in candidates.slots[member]]] = True
        is_open = np.bincount(self._owner, is_taken[self._slot]) == 0
        is_open[list(barred)] = False
        used = members if within_limits else []
        is_open &= candidates.spend + candidates.spend[used].sum() <= self.limits.spend * (
            1 + 1e-12
        )
        return is_open & (
            candidates.devices + candidates.devices[used].sum() <= self.limits.devices
        )

    def _used(self, plan: Chosen) -> float:
        """The share of the limits, or of the candidates, that a plan takes up."""
        spend, devices = (
            a[list(plan)].sum() for a in (self.candidates.spend, self.candidates.devices)
        )
        return max(
            spend / self.limits.spend, devices / self.limits.devices, len(plan) / len(self.alike)
        )

    def _better(self, best: list[int], trial: list[int]) -> list[int]:
        """The one with the lower objective, or if they tie, the cheaper."""
        old, new = self.gains.values([best, trial])
        is_cheaper = self.price[trial].sum() < self.price[best].sum() * (1 - _ROUNDING)
        wins = new < old - self.tolerance or (is_cheaper and new <= old + self.tolerance / 100)
        return trial if wins else best

    def _exchanges(self, plan: list[int]) -> Iterator[list[int]]:
        """Plans near this one, the likeliest to be better first."""
        devices = [member for member in plan if self.gains.is_device[member]]
        if 0 < len(devices) < len(plan):
            yield self.fill(devices)
        singles = plan if len(plan) <= _MOST_TO_TAKE_OUT else devices[:_MOST_TO_TAKE_OUT]
        for member in singles:
            yield self.fill([m for m in plan if m != member], [member])
        for newcomer in self._newcomers(plan):
            yield self.fill(self._forced_in(plan, [newcomer]))
            if self.gains.is_device[newcomer]:
                yield self.fill(self._forced_in(plan, self._with_partner(plan, newcomer)))
        for pair in combinations(plan if len(plan) <= _MOST_FOR_PAIRS else (), 2):
            yield self.fill(rest := [m for m in plan if m not in pair], pair)
            if self._can_afford_both_orders:
                yield self.fill(rest, pair, self.alike)

    def _newcomers(self, plan: Chosen) -> list[int]:
        """Those that gain most whatever their price, and ties and islands, which need a partner."""
        is_open = self._open([], plan)
        gains = np.zeros(len(is_open))
        if (is_free := is_open & self._open(plan, within_limits=False)).any():
            gains = self.gains.of(plan, is_free, self.alike)
        best = np.argsort(-gains, kind="stable")[:_MOST_TO_FORCE_IN].tolist()
        rewirings = self.gains.space.rewirings
        links = [c for c, r in rewirings.items() if len(r.supplies) or r.values["normally_open"][0]]
        slots = self.candidates.slots
        rivals = [] if len(slots) > _FEW_CANDIDATES else np.flatnonzero(is_open & ~is_free).tolist()
        chosen = [*(c for c in best if gains[c] > self.tolerance), *links, *rivals]
        return [candidate for candidate in dict.fromkeys(chosen) if is_open[candidate]]

    def _with_partner(self, plan: Chosen, newcomer: int) -> list[int]:
        """The newcomer, and the device that would add most beside it if there were room."""
        grown = [*self._clear_of(plan, [newcomer]), newcomer]
        is_open = self._open([newcomer]) & self._open(grown, within_limits=False)
        if not (is_open := is_open & self.gains.is_device).any():
            return [newcomer]
        return [newcomer, int((self.gains.of(grown, is_open, self.price) / self.price).argmax())]

    def _clear_of(self, plan: Chosen, new: Chosen) -> list[int]:
        slots = self.candidates.slots
        return [m for m in plan if all(slots[m].isdisjoint(slots[other]) for other in new)]

    def _forced_in(self, plan: Chosen, new: list[int]) -> list[int]:
        """The plan with these, less the members that are least worth their price."""
        kept = self._clear_of(plan, new)
        self._worth[new] = (self.gains.value(kept) - self.gains.value([*kept, *new])) / len(new)
        while self._used([*kept, *new]) > 1 + 1e-12:
            weakest = len(kept) - 1
            if len(kept) <= _MOST_TO_TAKE_OUT:
                without = [[*kept[:n], *kept[n + 1 :], *new] for n in range(len(kept))]
                losses = self.gains.values(list(without)) - self.gains.value([*kept, *new])
                weakest = int((losses / self.price[kept]).argmin())
            del kept[weakest]
        return [*kept, *new]
