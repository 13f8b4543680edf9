"""Writes the dump of the newest format: `python -m tests.store.formats.dump`.

Run it once, when a format is about to be released. A released dump is never written again.
"""

import base64
import hashlib
import tempfile
import textwrap
from pathlib import Path

import duckdb

from outagelab.store.formats import migrations
from tests.store.formats import town

FOLDER = Path(__file__).parent


def seal(version):
    """The first line of a dump: a digest of the scripts that make its format."""
    scripts = sorted(migrations()[version].glob("*.sql"))
    text = "".join(script.read_text(encoding="utf-8") for script in scripts)
    digest = hashlib.sha256(text.encode()).hexdigest()
    return f"-- Format {version}. SHA-256 of its scripts: {digest}"


def every_dump():
    return sorted(FOLDER.glob("[0-9][0-9][0-9].sql"))


def restore(dump, db):
    """The database as its release left it, made without any code of the product."""
    with duckdb.connect(db) as connection:
        connection.execute(f"BEGIN; {dump.read_text(encoding='utf-8')} COMMIT")


def statements(connection):
    for (sql,) in connection.sql("SELECT sql FROM duckdb_sequences() ORDER BY 1").fetchall():
        yield sql
    for table, sql in connection.sql("SELECT table_name, sql FROM duckdb_tables()").fetchall():
        yield f"\n{textwrap.fill(sql, 100, subsequent_indent='    ')}"
        rows = connection.sql(f"FROM {table}").fetchall()
        values = (f"({', '.join(map(_literal, row))})" for row in rows)
        yield f"INSERT INTO {table} VALUES\n" + ",\n".join(values) + ";"


def _literal(value):
    match value:
        case None:
            return "NULL"
        case float():
            return repr(value) if value.is_integer() else f"'{value!r}'"  # a bare one is a DECIMAL
        case int():
            return str(value)
        case bytes():
            return f"from_base64('{base64.b64encode(value).decode()}')"
        case list():
            return f"[{', '.join(map(_literal, value))}]"
        case dict():
            return f"MAP({_literal(list(value))}, {_literal(list(value.values()))})"
    return "'" + str(value).replace("'", "''") + "'"


def main():
    version = max(migrations())
    with tempfile.TemporaryDirectory() as folder:
        town.fill(db := Path(folder, "town.duckdb"), Path(folder))
        with duckdb.connect(db, read_only=True) as connection:
            lines = [seal(version), "-- Made-up data: see town.py.", "", *statements(connection)]
    with (FOLDER / f"{version:03}.sql").open("x", encoding="utf-8", newline="\n") as dump:
        dump.write("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
