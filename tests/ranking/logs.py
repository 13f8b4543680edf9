"""Small logs for the tests of rankings, costs and reports."""

import csv

from outagelab.api.ingest import ingest


def stored(folder, rows, **options):
    """A database with these rows as its log. They begin on successive days of 2020 unless dated."""
    dated = [{"start": f"2020-01-{day:02d} 10:00"} | row for day, row in enumerate(rows, start=1)]
    path, db = folder / "log.csv", folder / "log.duckdb"
    with path.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.DictWriter(stream, dict.fromkeys(name for row in dated for name in row))
        writer.writeheader()
        writer.writerows(dated)
    ingest([path], db=db, **options)
    return db


def outage(minutes, customers, **more):
    return {"duration_minutes": minutes, "customers": customers, **more}


YEAR_2020 = {"from_date": "2020", "to_date": "2020"}
