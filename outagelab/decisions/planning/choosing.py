"""Picks the search, runs it, and lays out its result as steps and as a curve."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import polars as pl

from outagelab.decisions.planning.candidates import Candidates
from outagelab.decisions.planning.gains import Gains
from outagelab.decisions.planning.search import Greedy, Limits, all_plans, frontier
from outagelab.decisions.planning.space import Chosen
from outagelab.decisions.planning.valuing import Valuer
from outagelab.errors import InputError, Problem

EXHAUSTIVE, GREEDY = "exhaustive", "greedy_with_exchanges"

_WORK_FOR_EXHAUSTIVE = 20_000_000
_MOST_PLANS_ON_REQUEST = 2_000_000
_PLANS_BETWEEN_REPORTS = 2000


@dataclass(frozen=True)
class Choice:
    """`benefits` follow `members` and add up step by step. All are in the valuer's unit."""

    search: str
    members: list[int]
    benefits: np.ndarray
    curve: pl.DataFrame  # measures, devices, spend, benefit
    notes: tuple[str, ...]


def choose(
    valuer: Valuer, limits: Limits, search: str, progress: Callable[[float], None]
) -> Choice:
    candidates, greedy = valuer.space.candidates, Greedy(gains := Gains(valuer), limits)
    plans = None if search == "greedy" else _plans_to_try(valuer, limits, search == "exhaustive")
    if plans is None:
        members, values = greedy.in_order(greedy.search(progress))
        benefits = gains.value([]) - np.array([gains.value([]), *values])
        return Choice(
            GREEDY,
            members,
            benefits[1:],
            _steps_curve(candidates, members, benefits),
            _greedy_notes(greedy),
        )
    parts = []
    for first in range(0, len(plans), _PLANS_BETWEEN_REPORTS):
        progress(first / len(plans))
        parts.append(valuer.values(plans[first : first + _PLANS_BETWEEN_REPORTS]))
    every = np.concatenate(parts)
    efficient = frontier(candidates, plans, every)
    members, values = greedy.in_order(plans[efficient[-1]])
    curve = _curve(candidates, [plans[n] for n in efficient], every[0] - every[efficient])
    return Choice(EXHAUSTIVE, members, every[0] - np.array(values), curve, ())


def _plans_to_try(valuer: Valuer, limits: Limits, insisted: bool) -> list[Chosen] | None:
    most = _MOST_PLANS_ON_REQUEST if insisted else _WORK_FOR_EXHAUSTIVE // valuer.work_of_plan
    plans = all_plans(valuer.space.candidates, limits, most)
    if plans is None and insisted:
        cause = f"there are more than {most:,} plans to try"
        remedy = "Narrow the measures or the limits, or leave the choice of search to outagelab"
        raise InputError(Problem(cause, remedy, field="--search", value="exhaustive"))
    return plans


def _curve(candidates: Candidates, plans: list[Chosen], benefits: np.ndarray) -> pl.DataFrame:
    return pl.DataFrame(
        {
            "measures": [len(plan) for plan in plans],
            "devices": [int(candidates.devices[list(plan)].sum()) for plan in plans],
            "spend": [float(candidates.spend[list(plan)].sum()) for plan in plans],
            "benefit": benefits,
        }
    )


def _steps_curve(candidates: Candidates, members: list[int], benefits: np.ndarray) -> pl.DataFrame:
    return pl.DataFrame(
        {
            "measures": np.arange(len(benefits)),
            "devices": np.cumsum(np.append(0, candidates.devices[members])),
            "spend": np.cumsum(np.append(0.0, candidates.spend[members])),
            "benefit": benefits,
        }
    )


def _greedy_notes(greedy: Greedy) -> tuple[str, ...]:
    if greedy.is_settled:
        return ()
    return ("The search reached its limit of work before it had tried every exchange.",)
