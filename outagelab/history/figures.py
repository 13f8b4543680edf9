"""The indices of one set of rows, and what each of them needs."""

from dataclasses import dataclass, fields, replace

from outagelab.history.bounds import check_number


@dataclass(frozen=True)
class Figures:
    """The IEEE 1366 indices and the sums behind them. One that the data cannot support is None.

    `interruptions` counts sustained rows; `customers_served` is the mean over the period.
    """

    interruptions: int | float | None
    customers_interrupted: int | float | None
    customer_minutes: float | None
    customers_served: float | None
    saifi: float | None
    saidi_hours: float | None
    caidi_hours: float | None
    asai: float | None
    asifi: float | None
    asidi_hours: float | None
    maifi: float | None
    maifi_e: float | None
    ens_kwh: float | None
    aens_kwh: float | None
    caifi: float | None
    ctaidi_hours: float | None
    cemi: float | None
    celid_s: float | None
    celid_t: float | None

    def averaged_over(self, years: float) -> "Figures":
        """With the figures that grow with time divided by the years."""
        growing = {name: getattr(self, name) for name in FIGURES if name not in _NOT_GROWING}
        return replace(
            self,
            **{
                name: value / years if years and value is not None else None
                for name, value in growing.items()
            },
        )


FIGURES = tuple(field.name for field in fields(Figures))
ONCE_PER_CUSTOMER = ("caifi", "ctaidi_hours", "cemi", "celid_s", "celid_t")
_NOT_GROWING = ("customers_served", "caidi_hours", "asai", *ONCE_PER_CUSTOMER)

NEEDS = {
    "saifi": ("customers_served",),
    "saidi_hours": ("customers_served",),
    "asai": ("customers_served",),
    "asifi": ("kva", "kva_served"),
    "asidi_hours": ("kva", "kva_served"),
    "maifi": ("operations", "customers_served"),
    "maifi_e": ("operations", "customers_served"),
    "ens_kwh": ("load_kw",),
    "aens_kwh": ("load_kw", "customers_served"),
    "caifi": ("load_point",),
    "ctaidi_hours": ("load_point",),
    "cemi": ("load_point", "customers_served"),
    "celid_s": ("load_point", "customers_served"),
    "celid_t": ("load_point", "customers_served"),
}
"""The columns without which an index is undefined. Momentary rows serve for `operations`."""


@dataclass(frozen=True)
class CustomerLimits:
    """CEMI counts customers with `cemi_n` interruptions or more. CELID counts those with one of
    `celid_s_hours` or more, and those with `celid_t_hours` or more in total.
    """

    cemi_n: int
    celid_s_hours: float
    celid_t_hours: float

    def __post_init__(self) -> None:
        check_number(self.cemi_n, "--cemi-n")
        check_number(self.celid_s_hours, "--celid-s-hours")
        check_number(self.celid_t_hours, "--celid-t-hours")
