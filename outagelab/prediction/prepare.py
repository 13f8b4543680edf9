"""Turns a network and a study into the engines' model, keeping the names for the results."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from outagelab.engines import repair
from outagelab.engines.hazards import FailureSampler
from outagelab.engines.model import NO_THRESHOLD, Loads, Model, Modes, Tolerance
from outagelab.network.ageing import hazards_of
from outagelab.network.curves import curves_of
from outagelab.network.layout import Layout
from outagelab.network.model import Network, layout_of, resolved_components
from outagelab.network.modes import all_modes
from outagelab.network.numbering import floats
from outagelab.powerflow.limits import Breach, Limits
from outagelab.powerflow.restoration import RestorationCheck
from outagelab.prediction.cautions import cautions
from outagelab.prediction.generators import assign_generators
from outagelab.prediction.hours import check_components, long_outages
from outagelab.prediction.sites import place_modes
from outagelab.prediction.study import Pricing, Study
from outagelab.units import HOURS_PER_YEAR, MINUTES_PER_HOUR

col = pl.col

_FAMILIES = {
    "exponential": repair.EXPONENTIAL,
    "fixed": repair.FIXED,
    "weibull": repair.WEIBULL,
    "rayleigh": repair.WEIBULL,
    "lognormal": repair.LOGNORMAL,
}


@dataclass(frozen=True)
class Prepared:
    """`modes` has a row for each of the model's modes; its `component` is a row of `components`."""

    network: Network
    study: Study
    model: Model
    modes: pl.DataFrame
    components: pl.DataFrame  # id, type and feeder of the components and then the sources
    currency: str | None
    notes: tuple[str, ...]
    breaches: tuple[Breach, ...] = ()  # what the power flow found; see `Effects.shedding`

    @property
    def layout(self) -> Layout:
        return layout_of(self.network)


def prepare(network: Network, study: Study, pricing: Pricing | None = None) -> Prepared:
    """Work out what each fault does, once, for whichever engine runs next."""
    layout, resolved = layout_of(network), resolved_components(network)
    modes = all_modes(resolved, network.failure_modes, network.sources)
    if study.planned == "exclude":
        modes = modes.filter(col("kind") != "maintenance")
    ageing_modes, rates = np.flatnonzero(modes["ages"]), floats(modes["failures_per_year"])
    ageing = None
    if len(ageing_modes):
        ageing = FailureSampler(hazards_of(resolved)[1], study.horizon_years)
        rates[ageing_modes] = ageing.expected_failures / study.horizon_years
    failing = _modes(modes, rates, resolved, network.sources.height)
    check_components(network, failing, modes["component"].to_numpy())
    generators = assign_generators(network.sources, layout.load_points)
    flows = _power_flows(network, study)
    check = flows.check if flows else None
    placed = place_modes(network, modes, generators.loads_of, check)
    minutes = study.momentary_minutes
    model = Model(
        (check or layout).zoning.graph,
        placed.effects,
        failing,
        placed.cells,
        _loads(network, study),
        generators.backups,
        ageing,
        ageing_modes,
        study.horizon_years,
        NO_THRESHOLD if minutes is None else minutes / MINUTES_PER_HOUR,
        pricing.terms(layout.load_points) if pricing else (),
    )
    names = _names(network)
    warnings = (
        *long_outages(network, model, names["id"].gather(modes["component"])),
        *cautions(network, placed.sampled_probability),
    )
    notes = (*network.notes, *generators.notes, *warnings, *(flows.notes() if flows else ()))
    notes += pricing.notes_for(layout.load_points) if pricing else ()
    currency, breaches = pricing.currency if pricing else None, flows.breaches if flows else []
    return Prepared(network, study, model, modes, names, currency, notes, tuple(breaches))


def _power_flows(network: Network, study: Study) -> RestorationCheck | None:
    if not study.power_flow:
        return None
    limits = Limits(study.min_voltage_pu, study.max_voltage_pu, study.max_loading)
    return RestorationCheck(network, limits, at_peak=study.power_flow_load == "peak")


def _modes(modes: pl.DataFrame, rates: np.ndarray, resolved: pl.DataFrame, sources: int) -> Modes:
    component, of_components = modes["component"].to_numpy(), _tolerance(resolved)
    tolerance = Tolerance(
        np.append(of_components.mean_hours, np.full(sources, np.nan))[component],
        np.append(of_components.sd_hours, np.zeros(sources))[component],
    )
    return Modes(rates, _repair_times(modes), tolerance, (modes["kind"] == "changeover").to_numpy())


def _repair_times(modes: pl.DataFrame) -> repair.Durations:
    name = modes["repair_distribution"].cast(pl.Enum(list(_FAMILIES))).fill_null("exponential")
    cv = floats(modes["repair_cv"])
    shape = np.where((name == "rayleigh").to_numpy(), repair.RAYLEIGH_SHAPE, 1.0)
    for family, shape_of in (
        ("weibull", repair.weibull_shape),
        ("lognormal", repair.lognormal_shape),
    ):
        if (rows := (name == family).to_numpy()).any():
            shape[rows] = shape_of(cv[rows])
    # Nothing waits for the repair of a temporary fault, so any switching time beats it.
    hours = np.where(
        (modes["kind"] == "temporary").to_numpy(), np.inf, floats(modes["repair_hours"])
    )
    families = np.array(list(_FAMILIES.values()), np.int8)
    return repair.Durations(hours, families[name.to_physical().to_numpy()], shape)


def _tolerance(table: pl.DataFrame) -> Tolerance:
    return Tolerance(floats(table["tolerable_hours"]), floats(table["tolerable_sd_hours"], 0))


def _loads(network: Network, study: Study) -> Loads:
    loads = layout_of(network).load_points
    curve, curves = np.zeros(loads.height, np.int64), np.zeros((0, int(HOURS_PER_YEAR)))
    if study.load_curves:
        curve, curves = curves_of(loads, network.load_curves)
    customers, average_kw = floats(loads["customers"]), floats(loads["average_kw"])
    return Loads(customers, average_kw, _tolerance(loads), curve, curves)


def _names(network: Network) -> pl.DataFrame:
    components = network.components.select("id", "type", feeder=layout_of(network).component_feeder)
    sources = network.sources.select("id", type="kind", feeder=pl.lit(None, pl.String))
    return pl.concat([components, sources])
