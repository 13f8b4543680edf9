"""Finds everything that is wrong with a network's tables, so that all is reported at once."""

from collections.abc import Iterator, Mapping

from outagelab.errors import Problem
from outagelab.network.ageing import ageing_problems
from outagelab.network.fields import REQUIRED_TABLES, TABLE_FIELDS
from outagelab.network.inheritance import with_type_values
from outagelab.network.rules import Rule, Tables, parameter_rules, structure_rules
from outagelab.tables.conform import problems_where, value_problems


def network_problems(tables: Tables, files: Mapping[str, str]) -> list[Problem]:
    """Every problem, table by table and row by row. The tables have been through `conform`."""
    file_of = {table: files.get(table, table) for table in TABLE_FIELDS}
    resolved = with_type_values(tables["components"], tables["types"])
    problems = [
        *_empty_tables(tables, file_of),
        *(
            problem
            for table, fields in TABLE_FIELDS.items()
            for problem in value_problems(tables[table], fields, file_of[table])
        ),
        *_broken(structure_rules(tables), file_of),
        *_broken(parameter_rules(tables, resolved), file_of),
        *ageing_problems(resolved, file_of["components"]),
    ]
    order = {file: position for position, file in enumerate(file_of.values())}
    return sorted(problems, key=lambda problem: (order[problem.file or ""], problem.row or 0))


def _empty_tables(tables: Tables, file_of: Mapping[str, str]) -> Iterator[Problem]:
    for table in REQUIRED_TABLES:
        if tables[table].is_empty():
            yield Problem("the table has no rows", "A network needs at least one", file_of[table])
    kinds = tables["sources"]["kind"]
    if len(kinds) and not (kinds == "grid").any():
        remedy = "Add a source of the kind grid; generators only back it up"
        yield Problem("no source is a grid source", remedy, file_of["sources"])


def _broken(rules: Iterator[Rule], file_of: Mapping[str, str]) -> Iterator[Problem]:
    for rule in rules:
        if rule.rows.height:
            file = file_of[rule.table]
            yield from problems_where(
                rule.rows, rule.is_bad, file, rule.field, rule.cause, rule.remedy
            )
