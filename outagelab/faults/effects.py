"""Lists every way in which each fault can play out, with its probability.

A case assumes that the devices it relies on work. Each of them that might not then starts a new
case, in which it fails and those before it work. Devices that no case relies on cost nothing.
"""

from dataclasses import dataclass

import numpy as np

from outagelab.faults.checking import Check
from outagelab.faults.graph import Graph
from outagelab.faults.limits import apply_limits
from outagelab.faults.pacing import Estimate, paced
from outagelab.faults.ranges import expand
from outagelab.faults.rules import CASE, work_out
from outagelab.faults.table import SHEDDING, STEP, TIE_USE, Effects, join, keep_cases, records
from outagelab.faults.workspace import Workspace, new_workspace
from outagelab.faults.zoning import Zoning
from outagelab.jit import kernel

MOST_CASES_PER_SITE = 20_000
_NEGLIGIBLE_PROBABILITY = 1e-13


@dataclass(frozen=True)
class SiteEffects:
    """`effects.cases` is sorted by site, and `first_case` has one entry more than there are sites.

    Where a site has too many cases, the unlikely rest is stood for by a sample of them, and
    `sampled_probability` is their share.
    """

    effects: Effects
    first_case: np.ndarray
    sampled_probability: np.ndarray


def list_effects(
    zoning: Zoning, zone: np.ndarray, kind: np.ndarray, check: Check | None = None
) -> SiteEffects:
    """The cases of each site: a zone and the kind of fault in it.

    With a check, `zoning` is the check's own, in which every tie is limited.
    """
    graph, work = zoning.graph, new_workspace(zoning.graph)
    cases = np.zeros(len(zone), CASE)
    cases["site"], cases["zone"], cases["kind"] = np.arange(len(zone)), zone, kind
    cases["probability"] = 1
    decisions = np.zeros(0, np.int64)
    case_count, sampled = np.ones(len(zone), np.int64), np.zeros(len(zone))
    luck = np.random.default_rng(0)
    rounds: list[Effects] = []
    while len(cases) or not rounds:
        found = _worked_out(graph, work, cases, decisions)
        rounds.append(apply_limits(zoning, work, found, decisions, check))
        cases, decisions = _next_round(
            rounds[-1], decisions, graph.probability, case_count, sampled, luck
        )
    effects = _possible_by_site(join(rounds))
    first_case = np.cumsum(np.bincount(effects.cases["site"] + 1, minlength=len(zone) + 1))
    return SiteEffects(effects, first_case, sampled)


def _worked_out(graph: Graph, work: Workspace, cases: np.ndarray, decisions: np.ndarray) -> Effects:
    what = "Many loops or ties lie behind one protective device, so working out the faults"
    parts, shedding, estimate = [], np.zeros(0, SHEDDING), Estimate(what, len(cases))
    for rows in paced(graph, len(cases)):
        steps, stages, cuts, ties = work_out(graph, work, batch := cases[rows], decisions)
        parts.append(
            Effects(batch, records(STEP, steps), stages, cuts, records(TIE_USE, ties), shedding)
        )
        estimate.reached(rows.stop)
    return join(parts)


def _possible_by_site(effects: Effects) -> Effects:
    possible = np.flatnonzero(effects.cases["probability"] > 0)
    return keep_cases(effects, possible[np.argsort(effects.cases["site"][possible], kind="stable")])


def _next_round(
    effects: Effects,
    decisions: np.ndarray,
    probability: np.ndarray,
    case_count: np.ndarray,
    sampled: np.ndarray,
    luck: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """The cases in which something that this round relied on fails, and their decisions."""
    cases = effects.cases
    case, edge = _doubtful_edges(effects, decisions, probability)
    first = np.cumsum(np.bincount(case + 1, minlength=len(cases) + 1))
    site = cases["site"]
    wanted = case_count + np.bincount(site[case], minlength=len(case_count))
    crowded = (wanted > MOST_CASES_PER_SITE)[site] & (np.diff(first) > 0)
    # Later rounds only divide this probability further, so the first sum is the largest.
    np.maximum(
        sampled, np.bincount(site, cases["probability"] * crowded, len(sampled)), out=sampled
    )
    case_count[:] = wanted
    draws_one = crowded | (cases["probability"] < _NEGLIGIBLE_PROBABILITY)
    works = np.where(draws_one[case], luck.random(len(case)) < probability[edge], probability[edge])
    child_probability = _divide(cases["probability"], first, works)
    born = np.flatnonzero(child_probability > 0)
    children = cases.take(case[born])
    children["probability"] = child_probability[born]
    return children, _decide(children, decisions, edge, first[case[born]], born)


def _doubtful_edges(
    effects: Effects, decisions: np.ndarray, probability: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The pairs of case and edge, sorted by case, where an edge relied on has yet to be decided."""
    cases, edge_count = effects.cases, len(probability)
    cut_case, cut = expand(cases["first_cut"], cases["end_cut"])
    tie_case, tie = expand(cases["first_tie"], cases["end_tie"])
    case = np.concatenate([cut_case, tie_case])
    edge = np.concatenate([effects.cuts[cut], effects.ties["edge"][tie]])
    relied = (case * edge_count + edge)[probability[edge] < 1]
    decided_case, position = expand(cases["first_decision"], cases["end_decision"])
    known_to_work = (decided_case * edge_count + decisions[position])[decisions[position] >= 0]
    return np.divmod(np.setdiff1d(relied, known_to_work), edge_count)


@kernel
def _divide(probability: np.ndarray, first: np.ndarray, works: np.ndarray) -> np.ndarray:
    """Move from each case to its children the chance that each edge is the first to fail."""
    child_probability = np.empty(len(works))
    for case in range(len(probability)):
        for child in range(first[case], first[case + 1]):
            child_probability[child] = probability[case] * (1 - works[child])
            probability[case] *= works[child]
    return child_probability


def _decide(
    children: np.ndarray,
    decisions: np.ndarray,
    edge: np.ndarray,
    first_working: np.ndarray,
    failing: np.ndarray,
) -> np.ndarray:
    """A child has its parent's decisions, the earlier edges working and its own edge failing."""
    heir, inherited = expand(children["first_decision"], children["end_decision"])
    follower, working = expand(first_working, failing)
    owner = np.concatenate([heir, follower, np.arange(len(children))])
    values = np.concatenate([decisions[inherited], edge[working], -1 - edge[failing]])
    count = np.bincount(owner, minlength=len(children))
    children["end_decision"] = np.cumsum(count)
    children["first_decision"] = children["end_decision"] - count
    return values[np.argsort(owner, kind="stable")]
