"""The columns that make a component's failure rate depend on its age."""

from outagelab.tables.fields import Field

AGEING_FIELDS = (
    Field("ageing", "text", "how the failure rate changes with age; constant if empty"),
    Field("age_years", "number", "age today", minimum=0),
    Field("expected_life_years", "number", "age at which it is renewed", minimum=0),
)
