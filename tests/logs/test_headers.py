"""Invented rows under headers in the styles of many utilities and regulators."""

from datetime import datetime

import pytest

CELLS = {
    "start": "2021-03-14 22:30", "start_date": "14/03/2021", "start_time": "22:30",
    "end": "2021-03-15 00:45", "end_date": "15/03/2021", "end_time": "00:45",
    "minutes": "135", "hours": "2.25", "customers": "40", "cmi": "5400", "chi": "90",
    "event_id": "E17", "feeder": "F3", "region": "North", "cause": "Tree", "component": "T-204",
    "component_type": "Cable", "planned": "Não Programada", "served": "900",
    "x_time": "2021-03-15 09:00", "x_number": "7", "x_text": "Rural",
}  # fmt: skip
TEXT_FIELDS = ("event_id", "feeder", "region", "cause", "component", "component_type")

STYLES = [
    "Incident Reference=event_id|Restoration Stage=x_number|Start Date Time=start|End Date Time=end"
    "|Number of Customers Restored=customers|Direct Cause=cause|Licence Area=region",
    "incidentreference=event_id|creationdatetime=start|estimatedrestorationdate=x_time"
    "|restoreddatetime=end|nocallsreported=x_number|nocustomeraffected=customers",
    "Event ID=event_id|Date of event=start_date|Time of interruption=start_time|Feeder ID=feeder"
    "|Feeder classification=x_text|Reason for interruption=cause|Effect on unplanned SAIDI=x_number"
    "|Number of customers affected by the interruption=customers"
    "|Average duration of sustained customer interruption (minutes)=minutes",
    "LGA=region|Start Date=start_date|Start Time=start_time|Customers Interrupted=customers"
    "|Average Duration (min)=minutes|Reason=cause",
    "Date=start_date|Time Off=start_time|Time On=end_time|ICPs=customers|ICP Minutes=cmi",
    "Interruption identifier=event_id|Start=start|No. of ICPs affected=customers"
    "|ICP interruption minutes=cmi|Sub-network=x_text",
    "dateOff=start|dateOn=end|crewEta=x_time|numCustomersOut=customers|regionName=region",
    "OUTAGE_NO=event_id|OFF_DT=start|ON_DT=end|ETR=x_time|CI=customers|CMI=cmi|CKT=feeder",
    "OUTAGE.START.DATE=start_date|OUTAGE.START.TIME=start_time|OUTAGE.RESTORATION.DATE=end_date"
    "|OUTAGE.RESTORATION.TIME=end_time|CAUSE.CATEGORY=cause|CAUSE.CATEGORY.DETAIL=x_text"
    "|CUSTOMERS.AFFECTED=customers|RES.CUSTOMERS=x_number|TOTAL.CUSTOMERS=served",
    "Time Reported=x_time|Time Out=start|Estimated Restore=x_time|Actual Restore=end"
    "|# Out=customers|Device Type=component_type|Device=component",
    "De-energization Date/Time=start|Re-Energization Date/Time=end|Residential Customers=x_number"
    "|Total Customers=customers|Circuit Type=x_text|Circuit Name=feeder",
    "Began=start|First Restoration=x_time|Final Restoration=end|Meters Affected=customers",
    "Outage Date=start|Outage Hours=hours|Cust Out=customers|Customer Hours=chi"
    "|Equipment=component_type",
    "Scheduled Start=x_time|Actual Start=start|Ticket Closed=x_time|Duration_hrs=hours"
    "|Consumers=customers",
    "Interruption Start=start|Restoration time (min)=minutes|Customers=customers"
    "|Customer No=x_number",
    "From=start|To=end|Affected=customers|Number of interruptions=x_number|Asset ID=component",
    "Start=x_time|Actual Start=start|End=x_time|Actual End=end|Customers=served"
    "|Total Customers Affected=customers|Customers affected > 3 h=x_number",
    "Start (1)=start|End (2)=end|Customer Interruptions=customers|Members affected (000s)=x_number",
    "STARTTIME=start|ENDTIME=end|CUSTOMERSAFFECTED=customers|FEEDERID=feeder|OUTAGECAUSE=cause",
    "Störungsnummer=event_id|Störungsbeginn=start|Störungsende=end|Betroffene Kunden=customers"
    "|Störungsursache=cause|Abgang=feeder|Netzgebiet=region",
    "Datum=start_date|Uhrzeit=start_time|Dauer in Minuten=minutes|Anlass=cause"
    "|Anzahl der unterbrochenen Letztverbraucher=customers",
    "Date de début=start_date|Heure de début=start_time|Date de fin=end_date|Heure de fin=end_time"
    "|Nombre de clients coupés=customers|Départ=feeder|Commune=region",
    "Fecha y hora de inicio=start|Fecha y hora de reposición=end|Nº de clientes afectados=customers"
    "|Alimentador=feeder|Causa=cause",
    "Data e ora inizio interruzione=start|Durata (minuti)=minutes|Utenti disalimentati=customers",
    "Storingsnummer=event_id|Begintijd=start|Eindtijd=end"
    "|Aantal getroffen klanten=customers|Oorzaak=cause",
    "Avbrottsstart=start|Avbrottsslut=end|Antal berörda kunder=customers|Orsak=cause",
    "Starttidspunkt=start|Varighet (timer)=hours|Antall sluttbrukere=customers|Årsak=cause",
    "Alkuaika=start|Loppuaika=end|Asiakkaita=customers|Johtolähtö=feeder",
    "HV_INCIDENT_REFERENCE=event_id|HV_INCIDENT_TIME=start|HV_CUST_AFF=customers"
    "|AVG_TIME_OFF_MINS=minutes",
    "Date of Tripping=start_date|Tripping Time=start_time|Date of Restoration=end_date"
    "|Restoration Time=end_time|No. of Consumers Affected=customers",
    "OUTG_ID=event_id|OUTG_STRT_DTTM=start|OUTG_RSTR_DTTM=end|CustomersOutInitially=customers"
    "|CustomersOutNow=x_number|Asset ID (eg. feeder ID)=feeder",
    "Afbrudt=start|Genindkoblet=end|Antal kunder=customers",
    "Data wyłączenia=start|Data załączenia=end|Liczba odbiorców=customers",
    "DatInicioInterrupcao=start|DatFimInterrupcao=end|QtdConsumidoresAfetados=customers"
    "|QtdConsumidoresAtivos=served|DscFatoGeradorOrigem=x_text|DscFatoGeradorTipo=planned"
    "|DscFatoGeradorCausa=cause",
    "DatInicioInterrupcao=start|DatFimInterrupcao=end|DatGeracaoConjuntoDados=x_time"
    "|NumUnidadeConsumidora=customers|NumConsumidorConjunto=served|DscTipoInterrupcao=planned",
]


@pytest.mark.parametrize("style", STYLES, ids=lambda style: style[:30])
def test_headers_are_recognised_by_their_words(read, style):
    headers, roles = zip(*(pair.split("=") for pair in style.split("|")), strict=True)
    log = read("\t".join(headers) + "\n" + "\t".join(CELLS[role] for role in roles) + "\n")
    assert log.reading.kind == "outages"
    assert log.accepted.select(
        "start", "duration_minutes", "customers", "customer_minutes"
    ).rows() == [(datetime(2021, 3, 14, 22, 30), 135, 40, 5400)]
    assert log.accepted.select(TEXT_FIELDS).row(0) == tuple(
        CELLS[field] if field in roles else None for field in TEXT_FIELDS
    )
    assert {h for h, role in zip(headers, roles, strict=True) if role[:2] == "x_"} <= set(
        log.other.columns
    )


SPAN = "2021-03-14 10:00,2021-03-14 11:00"


def test_two_equal_candidates_stop_the_reading_unless_they_agree(read, refusal):
    header = "start,end,Customers Affected,Customers Interrupted\n"
    assert '--map "customers=Customers Interrupted"' in refusal(f"{header}{SPAN},5,6\n")
    assert read(f"{header}{SPAN},5,5\n").column("customers") == [5]
    assert "ambiguous" in refusal(f"start,end,Customers,Customers\n{SPAN},5,6\n")
    chosen = read(f"{header}{SPAN},5,6\n", columns={"customers": "customers_interrupted"})
    assert chosen.column("customers") == [6]


def test_an_estimated_end_and_partial_counts_need_the_users_word(read, refusal):
    estimated = f"start,Estimated Restoration,customers\n{SPAN},5\n"
    assert "is an estimate" in refusal(estimated)
    assert read(estimated, columns={"end": "Estimated Restoration"}).column("duration_minutes") == [
        60
    ]
    parts = f"start,end,Residential Customers,Commercial Customers\n{SPAN},5,2\n{SPAN},3,\n"
    total = "Residential Customers + Commercial Customers"
    assert f'--map "customers={total}"' in refusal(parts)
    assert read(parts, columns={"customers": total}).column("customers") == [7, 3]


def test_mistakes_in_the_map_are_named(refusal):
    text = f"start,end,customers\n{SPAN},5\n"
    assert "Did you mean 'customers'" in refusal(text, columns={"custmers": "customers"})
    assert "Did you mean 'end'" in refusal(text, columns={"end": "ennd"})
    assert "--map customers=COLUMN" in refusal(f"start,end,zork\n{SPAN},5\n")


def test_a_header_on_two_rows_and_a_row_of_units(read):
    merged = "Start,,End,,Customers\nDate,Time,Date,Time,\n14/03/2021,10:00,14/03/2021,11:30,5\n"
    assert read(merged).column("duration_minutes") == [90]
    units = "Start,Duration,Customers,Load lost\n"
    units += "dd/mm/yyyy hh:mm,hours,#,MW\n01/03/2021 10:00,2,5,1.5\n"
    row = read(units).accepted.select("source_row", "start", "duration_minutes", "load_kw").row(0)
    assert row == (3, datetime(2021, 3, 1, 10), 120, 1500)


@pytest.mark.parametrize(
    ("header", "cells", "planned"),
    [
        ("Planned?", ["Y", "no", ""], [True, False, None]),
        ("Unplanned", ["1", "0"], [False, True]),
        ("Planned/Unplanned", ["P", "U"], [True, False]),
        (
            "Outage Type",
            ["Planned", "Unplanned", "Forced", "Non-planned"],
            [True, False, False, False],
        ),
        ("Tipo", ["Programada", "Não Programada"], [True, False]),
        ("Tipo", ["Con preavviso", "Senza preavviso"], [True, False]),
        ("Type", ["Planifiée", "Panne"], [True, False]),
        ("Cause", ["Scheduled work", "Tree", "Unplanned"], [True, None, None]),
    ],
)
def test_planned(read, header, cells, planned):
    text = f"start,end,customers,{header}\n" + "".join(f"{SPAN},1,{cell}\n" for cell in cells)
    assert read(text).column("planned") == planned


def test_the_next_file_of_the_same_shape_needs_no_flags(read):
    header = "Zork,Duration,Blip\n"
    flags = {
        "date_order": "dmy",
        "duration_unit": "hours",
        "columns": {"start": "Zork", "customers": "Blip"},
    }
    first = read(f"{header}01/02/2021 10:00,2,5\n", **flags)
    second = read(f"{header}03/04/2021 10:00,3,6\n", after=first)
    third = read(f"{header}05/06/2021 10:00,4,7\n", after=second)
    assert third.accepted.select("start", "duration_minutes", "customers").rows() == [
        (datetime(2021, 6, 5, 10), 240, 7)
    ]
    assert "last file" in third.reading.mapping["decided"]["date_order"]


def test_what_is_remembered_never_overrules_a_different_file(read, refusal):
    first = read(
        "Start,Duration,Customers\n01/02/2021 10:00,2,5\n", date_order="dmy", duration_unit="hours"
    )
    proven = read(
        "Start,Duration,Customers\n01/02/2021 10:00,2,5\n01/20/2021 10:00,2,5\n", after=first
    )
    assert proven.column("start")[0] == datetime(2021, 1, 2, 10)
    assert "--date-order" in refusal("Began,Duration,CI\n01/02/2021 10:00,2,5\n", after=first)
    assert "--duration-unit" in refusal("Began,Duration,CI\n2021-02-01 10:00,2,5\n", after=first)


def test_a_remembered_column_keeps_the_unit_that_was_given_with_it(read):
    first = read(f"start,end,CI,CMI\n{SPAN},5,5\n", columns={"customer_hours": "CMI"})
    second = read(f"start,end,CI,CMI,Crew\n{SPAN},5,4,Ann\n", after=first)
    assert second.column("customer_minutes") == [240]


def test_shares_of_the_systems_indices_are_no_counts(read):
    log = read(f"Start,End,Customers,CI,CML\n{SPAN},40,0.0017,0.00104\n")
    assert (log.column("customers"), log.column("customer_minutes")) == ([40], [2400])


def test_a_unit_written_as_two_words_keeps_its_prefix(read):
    assert read(f"start,end,customers,Load (K W)\n{SPAN},1,5\n").column("load_kw") == [5]


def test_names_that_look_the_same_are_one_name(read):
    rows = "".join(f"{SPAN},1,{name}\n" for name in ("Süd 1", "Su\u0308d\xa01"))
    assert read(f"start,end,customers,feeder\n{rows}").column("feeder") == ["Süd 1"] * 2


def test_a_log_with_an_unknown_start_is_not_taken_for_a_register(refusal):
    assert "--map start=" in refusal(f"No,Zork,End,Customers Affected,Type\n1,{SPAN},5,Tree\n")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Start,Partial Restoration,Complete,CI", "10:00,10:05,11:00,5"),
        ("Start,Est Restoration,Time On,CI", "10:00,10:05,11:00,5"),
        ("Start,Target Restoration,Minutes,CI", "10:00,10:05,60,5"),
        ("Ticket Start,Ticket End,Power Off,Power On,CI", "10:05,11:30,10:00,11:00,5"),
        ("Start,End,CI,Avoided CMI", "10:00,11:00,5,100"),
        ("Start,End,Customers Out,Peak Customers", "10:00,11:00,0,5"),
        ("Start,Total Duration (min),Average Duration (min),CI", "10:00,300,60,5"),
        ("Start,End,Duration (min),Average Duration (min),CI", "10:00,13:00,180,60,5"),
        ("Start,CAIDI (min),CI", "10:00,60,5"),
    ],
)
def test_a_column_that_only_sounds_right_is_passed_over(read, header, cells):
    row = ",".join(f"2021-03-14 {cell}" if ":" in cell else cell for cell in cells.split(","))
    log = read(f"{header}\n{row}\n")
    assert log.column("start") == [datetime(2021, 3, 14, 10)]
    assert (log.column("customers"), log.column("customer_minutes")) == ([5], [300])


def test_columns_that_may_hold_something_else_stop_the_reading(read, refusal):
    served = "Start,End,Customers,Out\n" + "".join(f"{SPAN},900,{n}\n" for n in range(10))
    assert "--map customers=Out" in refusal(served)
    assert "ambiguous" in refusal("Start,Total Minutes,Minutes,CI\n2021-03-14 10:00,300,60,5\n")
    each = "Start,Customer Duration (min),CI\n2021-03-14 10:00,60,50\n"
    assert '--map "duration=Customer Duration (min)"' in refusal(each)
    named = read(each, columns={"duration": "Customer Duration (min)"})
    assert named.column("customer_minutes") == [3000]


def test_daily_saidi_may_have_other_indices_beside_it(read):
    assert read("Date,SAIDI (min),CAIDI (min)\n2021-03-14,2,90\n").reading.kind == "daily_saidi"
