"""What `rank`, `cost` and `report` work from: a selection of a log, or a run on a network."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from outagelab.errors import InputError, Problem, raise_if_any
from outagelab.history.selection import Scope, Selection, select
from outagelab.store.database import Connection, reading

if TYPE_CHECKING:
    from outagelab.api.cost_tables import CostSource, CostTable
    from outagelab.api.networks import NetworkSource
    from outagelab.prediction.breakdown import Prediction
    from outagelab.prediction.prepare import Prepared
    from outagelab.prediction.simulation import Simulation

METHODS = ("analytic", "multinomial", "sequential")

_FAILURES_FOR_SPREAD = 2_000_000
_FEWEST_YEARS = 200

_FOR_LOGS = ("log", "from_date", "to_date", "major_event_days", "where", "customers_served")
_FOR_RUNS = ("method", "trials", "years", "seed", "threads")
_FOR_BOTH = ("planned", "momentary_minutes")
_FLAGS = {"from_date": "--from", "to_date": "--to"}


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """The options of the three functions. One that is None was not given."""

    db: str | Path
    log: str | None = None
    from_date: Any = None
    to_date: Any = None
    major_event_days: str | None = None
    where: Mapping[str, Any] | None = None
    customers_served: float | None = None
    planned: str | None = None
    momentary_minutes: float | None = None
    scenario: Any = None
    use_fits: bool | str = False
    settings: Mapping[str, Any] = field(default_factory=dict)  # further fields of a `Study`
    method: str | None = None
    trials: int | None = None
    years: int | None = None
    seed: int | None = None
    threads: int | None = None

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> "Evidence":
        """The options among a function's arguments."""
        return cls(**{f.name: arguments[f.name] for f in fields(cls) if f.name in arguments})

    def refuse_log_options(self, remedy: str = "Leave it out, or leave out the network") -> None:
        self._refuse(_FOR_LOGS, "this chooses rows of a log", remedy)

    def refuse_network_options(self) -> None:
        names = ("scenario", "use_fits", *self.settings, *_FOR_RUNS)
        self._refuse(names, "this applies to a network", "Leave it out, or give a network")

    def refuse_run_options(self, cause: str) -> None:
        exact = replace(self, method=None) if self.method == "analytic" else self
        exact._refuse(_FOR_RUNS, cause, "Leave it out")

    def refuse_for_finished(
        self, prediction: "Prediction", costs: "CostSource | None", *, needs_cost: bool
    ) -> None:
        """A prediction that is given in place of a network is taken as it is."""
        cause, remedy = "a finished prediction cannot change", "Give the network instead"
        self._refuse(tuple(self._options().keys() - {"db", "settings"}), cause, remedy)
        if costs is not None:
            raise InputError(Problem(cause, remedy, field="--costs"))
        if needs_cost and prediction.currency is None:
            raise InputError(Problem("this prediction has no costs", "Run it with a cost table"))

    def selection(self) -> dict[str, Any]:
        """The fields of a `Selection` that were given."""
        return self._given((*_FOR_LOGS[1:], *_FOR_BOTH))

    @contextmanager
    def selected(self) -> Iterator[tuple[Connection, Scope]]:
        selection = Selection(**self.selection())
        with reading(self.db) as connection:
            yield connection, select(connection, self.log, selection)

    def prepare(self, network: "NetworkSource", costs: "CostSource | None") -> "Prepared":
        from outagelab.api.studies import prepare_study

        settings = self._given((*self.settings, *_FOR_BOTH, "scenario", "use_fits"))
        return prepare_study(network, db=self.db, costs=costs, **settings)

    def predict(self, prepared: "Prepared") -> "Prediction":
        """The run that the options ask for, or else the exact expectation."""
        from outagelab.prediction.assessment import run_analytic
        from outagelab.prediction.sampling import Sampling
        from outagelab.prediction.simulation import run_simulation

        implied = "sequential" if self.years is not None else "analytic"
        method = self.method or ("multinomial" if self.trials is not None else implied)
        if method not in METHODS:
            remedy = f"Use one of: {', '.join(METHODS)}"
            raise InputError(Problem("not a method", remedy, field="--method", value=method))
        if method == "analytic":
            self.refuse_run_options("the exact expectation draws nothing")
            return run_analytic(prepared)
        options = replace(self, method=method)._given(_FOR_RUNS)
        return run_simulation(prepared, Sampling(**options))[0]

    def single_years(self, prepared: "Prepared") -> "Simulation | None":
        """A run for the spread of years, shorter on large networks; None if nothing fails."""
        from outagelab.prediction.sampling import DEFAULT_YEARS, Sampling
        from outagelab.prediction.simulation import run_simulation

        if not (per_year := float(prepared.model.modes.failures_per_year.sum())):
            return None
        usual = int(min(max(_FAILURES_FOR_SPREAD / per_year, _FEWEST_YEARS), DEFAULT_YEARS))
        options = self._given(_FOR_RUNS)
        options.setdefault("years", usual)
        return run_simulation(prepared, Sampling(**options))[0]

    def _options(self) -> dict[str, Any]:
        return {**self.settings, **vars(self)}

    def _given(self, names: tuple[str, ...]) -> dict[str, Any]:
        values = {name: self._options()[name] for name in names}
        unset = {"use_fits": False, "where": {}}
        return {
            name: value for name, value in values.items() if value not in (None, unset.get(name))
        }

    def _refuse(self, names: tuple[str, ...], cause: str, remedy: str) -> None:
        asked = sorted(name for name, value in self._given(names).items() if value is not False)
        flags = (_FLAGS.get(name, f"--{name.replace('_', '-')}") for name in asked)
        raise_if_any(Problem(cause, remedy, field=flag) for flag in flags)


def with_costs(
    prepared: "Prepared", table: "CostTable", *, only_payments: bool = False
) -> "Prepared":
    """The same model, priced by this table."""
    loads = prepared.network.layout.load_points
    model = replace(prepared.model, costs=table.terms(loads, only_payments=only_payments))
    notes = (*prepared.notes, *table.notes_for(loads))
    return replace(prepared, model=model, currency=table.currency, notes=notes)
