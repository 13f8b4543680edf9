"""The columns of the frames that the readers give."""

import polars as pl

COLUMNS: dict[str, pl.Schema] = {
    "outages": pl.Schema(
        {
            "source_row": pl.Int64,
            "start": pl.Datetime("us"),
            "duration_minutes": pl.Float64,
            "customers": pl.Int64,
            "customer_minutes": pl.Float64,
            "event_id": pl.String,
            "feeder": pl.String,
            "region": pl.String,
            "component": pl.String,
            "component_type": pl.String,
            "cause": pl.String,
            "planned": pl.Boolean,
            "load_point": pl.String,
            "sector": pl.String,
            "load_kw": pl.Float64,
            "kva": pl.Float64,
            "operations": pl.Int32,
            "customers_served": pl.Int64,
        }
    ),
    "assets": pl.Schema(
        {
            "source_row": pl.Int64,
            "id": pl.String,
            "type": pl.String,
            "installed": pl.Date,
            "installed_year_only": pl.Boolean,
            "retired": pl.Date,
            "length_km": pl.Float64,
            "feeder": pl.String,
        }
    ),
    "customers": pl.Schema(
        {
            "source_row": pl.Int64,
            "year": pl.Int32,
            "feeder": pl.String,
            "region": pl.String,
            "customers_served": pl.Int64,
            "kva_served": pl.Float64,
        }
    ),
}

REJECTED_COLUMNS = pl.Schema(
    {
        "source_row": pl.Int64,
        "kind": pl.String,
        "field": pl.String,
        "value": pl.String,
        "reason": pl.String,
        "start": pl.Datetime("us"),
        "cells": pl.String,
    }
)
