"""Data whose every name would show if it were read as Markdown or HTML."""

import polars as pl

MARK = "**Zq**<img src=Zq>:red[$x$]"

_NAMES = ("id", "type", "feeder", "component", "node", "from_node", "to_node")


def marked_log():
    rows = [f"start,end,customers,feeder,cause,component,component_type,{MARK}"]
    rows += [
        f"{year}-03-{day} 08:00,{year}-03-{day} 09:00,{day}" + f",{MARK}" * 5
        for year in (2023, 2024)
        for day in (14, 15)
    ]
    return "\n".join([*rows, f"2024-03-16 08:00,{MARK},1" + ",x" * 5])


def marked_network(network):
    tables = {
        table: rows.with_columns(pl.col(name) + MARK for name in _NAMES if name in rows.columns)
        for table, rows in network.tables.items()
    }
    return network.replace(**tables)
