"""What the user has chosen to look at, and the remembered answers of the API about it."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Literal, TypeVar

import polars as pl
import streamlit as st

from outagelab.api.cost_tables import CostTable, load_costs, sample_costs
from outagelab.api.lifetimes import apply_fits
from outagelab.api.networks import Network, load_network, sample_networks
from outagelab.api.workbench import saved
from outagelab.errors import InputError, Problem

Answer = TypeVar("Answer")

_ANSWERS_REMEMBERED = 96


@dataclass(frozen=True)
class _Question:
    """A call, which equals another with the same `key`."""

    key: Hashable
    call: Callable[[], Any] = field(compare=False)


@lru_cache(_ANSWERS_REMEMBERED)
def _answer(question: _Question) -> Any:
    with st.spinner("Calculating. The first prediction after installing takes a minute."):
        return question.call()


def _frozen(value: Any) -> Hashable:
    if isinstance(value, Mapping):
        return tuple((name, _frozen(item)) for name, item in value.items())
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value


def remembered(function: Callable[..., Answer], *arguments: Any, **options: Any) -> Answer:
    """For functions that read no database. Networks and results count by their identity."""
    key = (function, _frozen(arguments), _frozen(options))
    return _answer(_Question(key, lambda: function(*arguments, **options)))


@dataclass(frozen=True, eq=False)
class Workspace:
    """`revision` changes with everything that is stored, by whichever process."""

    db: str
    read_only: bool
    revision: saved.Revision | None
    log: str | None = None
    network_name: str | None = None
    use_fits: bool = False
    costs_name: str = ""
    unit: Literal["minutes", "hours"] = "minutes"

    def ask(self, function: Callable[..., Answer], *arguments: Any, **options: Any) -> Answer:
        """The answer of a function that takes `db`, worked out once for each revision."""
        return self._ask(self.revision, function, arguments, options)

    def ask_log(self, function: Callable[..., Answer], *arguments: Any, **options: Any) -> Answer:
        """Saving a scenario or a table leaves these answers, and what rests on them, in place."""
        of_logs = self.revision and self.revision.logs
        return self._ask(of_logs, function, arguments, options | {"log": self.log})

    def saved_names(self, kind: saved.Kind) -> list[str]:
        """The newest first."""
        return self.ask(saved.saved_inputs).filter(kind=kind)["name"].to_list()

    def network(self) -> Network:
        """With the log's fitted lifetimes, if the user wants them."""
        network = self.network_as_given()
        return self.ask_log(apply_fits, network) if self.use_fits else network

    def network_as_given(self) -> Network:
        if self.network_name is None:
            raise InputError(Problem("no network is chosen", "Choose one at the left"))
        if self.network_name in self.saved_names("network"):
            return self._kept(saved.kept_network, "network", self.network_name)
        return remembered(_sample_network, self.network_name)

    def costs(self) -> CostTable:
        if self.costs_name in unsaved_costs():
            return unsaved_costs()[self.costs_name]
        if self.costs_name in self.saved_names("costs"):
            return self._kept(_kept_costs, "costs", self.costs_name)
        return remembered(load_costs, self.costs_name)

    def cost_names(self) -> list[str]:
        return list(dict.fromkeys([*unsaved_costs(), *self.saved_names("costs"), *sample_costs()]))

    def _ask(
        self, stamp: Hashable, function: Callable[..., Answer], arguments: Any, options: Any
    ) -> Answer:
        key = (function, self.db, stamp, _frozen(arguments), _frozen(options))
        return _answer(_Question(key, lambda: function(*arguments, db=self.db, **options)))

    def _kept(self, read: Callable[..., Answer], kind: saved.Kind, name: str) -> Answer:
        """Keyed by its own stamp, so that what was predicted from it outlasts other changes."""
        listed = self.ask(saved.saved_inputs).filter(pl.col("kind") == kind, pl.col("name") == name)
        return _answer(_Question((read, listed["stamp"][0]), lambda: read(name, db=self.db)))


def current() -> Workspace:
    return st.session_state["workspace"]


def choose(**choices: Any) -> None:
    """Set choices of the sidebar from a page. They take effect at the next run."""
    st.session_state["next_choices"] = st.session_state.get("next_choices", {}) | choices


def unsaved_costs() -> dict[str, CostTable]:
    """The cost tables of this visit alone, as a read-only dashboard has them."""
    return st.session_state.setdefault("unsaved_costs", {})


def _sample_network(name: str) -> Network:
    # By its path, since a folder of that name in the working folder would come first.
    return load_network(sample_networks()[name]).replace(name=name)


def _kept_costs(name: str, *, db: str) -> CostTable:
    return CostTable(name, load_costs(saved.kept_table("costs", name, db=db)).rows)
