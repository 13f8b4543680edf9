"""A made-up town of 1,000 customers, and a database with every table filled from it.

The dumps beside this file were made from these files, so add to them but change nothing.
"""

import polars as pl

import outagelab
from outagelab.api.plan import load_measures
from outagelab.api.workbench import saved

_HEADER = "event_id,start,end,customers,feeder,component,cause,planned,Crew\n"
_FAILURES = [
    f"E{n},2022-0{n}-10 14:00,2022-0{n}-10 15:00,10,F1,T{n},Equipment failure,no,O'Brien\n"
    for n in range(1, 9)
]
FILES = {
    "outages.csv": _HEADER
    + "".join(_FAILURES)
    + """\
E9,2022-09-10 08:00,2022-09-10 08:30,100,F2,L1,Equipment failure,no,Søndre
E9,2022-09-10 08:00,2022-09-10 09:30,50,F2,L1,Equipment failure,no,Søndre
E10,2022-10-10 08:00,2022-10-10 08:02,200,F2,L2,Tree,no,
E11,2022-03-27 01:00,2022-03-27 04:00,20,F1,T9,Maintenance,yes,
E12,2022-04-02 08:00,2022-04-02 07:00,5,F1,T9,Tree,no,
E13,2022-12-31 08:00,,5,F2,L2,Tree,no,
""",
    "corrections.csv": _HEADER
    + _FAILURES[-1]
    + """\
E9,2022-09-10 08:00,2022-09-10 08:30,100,F2,L1,Equipment failure,no,Søndre
E9,2022-09-10 08:00,2022-09-10 09:30,60,F2,L1,Equipment failure,no,Søndre
E14,2022-12-10 08:00,2022-12-10 08:45,40,F2,T20,Tree,no,Søndre
""",
    "register.csv": "id,type,installed,length_km,Maker\n"
    + "".join(f"T{n},transformer,{1960 + 4 * n}-01-01,,Acme\n" for n in range(1, 9))
    + "".join(f"T{n},transformer,{1960 + 3 * n}-01-01,,\n" for n in range(9, 20))
    + "T20,transformer,,,\nL1,line,1990-01-01,1,\nL2,line,1990-01-01,2,\n",
    "resurvey.csv": "id,type,installed,length_km\nL2,line,1990-01-01,3\n",
    "customers.csv": "feeder,customers_served\nF1,400\nF2,600\nF2,600\n",
    "daily.csv": "day,saidi_minutes\n"
    + "".join(f"2021-{n:02}-15,{2 if n % 2 else 0.5}\n" for n in range(1, 13)),
    "feeder/components.csv": """\
id,type,from_node,to_node,length_km,failures_per_year,repair_hours
L1,line,a,b,1,2,3
""",
    "feeder/load_points.csv": "id,node,customers,average_kw,feeder,sector\nP,b,600,900,F2,homes\n",
    "feeder/sources.csv": "id,kind,node\nG,grid,a\n",
    "halved.toml": '[[change]]\naction = "scale_rate"\nselect = { type = "line" }\nfactor = 0.5\n',
}
COSTS = {"sector": ["homes"], "cost": [10.0], "per": ["kwh"], "currency": ["EUR"]}
MEASURES = {
    "measure": ["recloser"],
    "action": ["add_device"],
    "kind": ["recloser"],
    "capital_cost": [25000.0],
    "currency": ["EUR"],
}


def write_files(folder):
    for name, text in FILES.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(text.encode())


def fill(db, folder):
    def load(name, **options):
        outagelab.ingest({name: folder / name}, db=db, log="town", **options)

    write_files(folder)
    load("outages.csv", timezone="Europe/Oslo", covers_from=2022, covers_to=2022)
    load("corrections.csv", replace=True)
    for name in ("register.csv", "resurvey.csv", "customers.csv", "daily.csv"):
        load(name)
    outagelab.fit(db=db, log="town")
    network = outagelab.load_network(folder / "feeder")
    scenario = outagelab.load_scenario(folder / "halved.toml")
    costs = outagelab.load_costs(pl.DataFrame(COSTS))
    outagelab.simulate(
        network, scenario=scenario, costs=costs, years=5, seed=1, save_log="future", db=db
    )
    saved.keep_network(network, "feeder", db=db)
    saved.keep_scenario(scenario, db=db)
    saved.keep_table("costs", "prices", costs.to_frame(), db=db)
    saved.keep_table("measures", "feeder", load_measures(pl.DataFrame(MEASURES)).to_frame(), db=db)
