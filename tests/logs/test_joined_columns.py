"""Dates, times and durations that a file spreads over several columns, or words oddly."""

from datetime import datetime

import pytest

START = datetime(2021, 3, 14, 22, 30)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Year;Month;Day;Start Time;Duration (min)", "2021;3;14;22:30;135"),
        ("Tag;Monat;Jahr;Stunde;Minute;Dauer in Minuten", "14;März;21;22;30;135"),
        (
            "Start Year;Start Month;Start Day;Start Hour;Start Min;"
            "End Year;End Month;End Day;End Hour;End Min",
            "2021;Mar;14;22;30;2021;Mar;15;0;45",
        ),
        ("Year;Month;Day;Start;Minutes", "2020;1;2;2021-03-14 22:30;135"),
        ("Date;Time Off;AM/PM;Time On;AM/PM", "2021-03-14;10:30;PM;12:45;a.m."),
        ("Start;Duration Hours;Duration Minutes", "2021-03-14 22:30;2;15"),
        ("Year;Month;Day;Hour;Minute;Hours;Minutes", "2021;3;14;22;30;2;15"),
        ("Start;Days;Hours;Minutes", "2021-03-14 22:30;0;2;15"),
        ("Start;Duration Hours;Duration Minutes", "2021-03-14 22:30;2.25;135"),
        ("Start;Duration (HH.MM)", "2021-03-14 22:30;2.15"),
        ("Start;Duration (HHMM)", "2021-03-14 22:30;0215"),
        ("Start;Duration (dd:hh:mm)", "2021-03-14 22:30;00:02:15"),
        ("Date;Off;On", "2021-03-14;10:30p;12:45a"),
        ("Date;From (Hrs);To (Hrs)", "2021-03-14;22.30;00.45"),
        ("Date;Time Off (hrs);Time On (hrs)", "2021-03-14;22:30;00:45"),
        ("Start;Time off (hrs)", "2021-03-14 22:30;2.25"),
        ("Date;Time", "2021-03-14;22:30 - 00:45"),
        ("Date;Time;Restoration", "2021-03-14;10:30 p.m.;12:45 a.m. March 15"),
    ],
)
def test_the_same_outage_however_it_is_spread(read, header, cells):
    log = read(f"{header};Customers\n{cells};40\n")
    assert (log.column("start"), log.column("duration_minutes")) == ([START], [135])


def test_a_bad_part_rejects_its_row_and_shows_the_joined_cell(read):
    log = read("Year,Month,Day,Minutes,Customers\n2021,3,14,9,1\n2021,2,30,9,1\n")
    assert log.rejected.select("source_row", "value").rows() == [(3, "2021-02-30")]
    assert "'Year', 'Month', 'Day' are read as 'Date'" in log.notes


def test_a_column_that_map_names_is_not_joined(read):
    text = "Start,Hours,Minutes,Customers\n2021-03-14 22:30,2,15,1\n"
    assert read(text, columns={"duration": "Minutes"}).column("duration_minutes") == [15]


def test_one_column_of_am_and_pm_for_two_times_stops_the_reading(refusal):
    text = "Date,Time Off,Time On,AM/PM,Customers\n2021-03-14,11:00,1:00,PM,5\n"
    assert "AM and PM" in refusal(text)


def test_an_end_without_a_year_may_pass_new_year(read):
    text = "Start,Restored,Customers\n2021-12-31 23:00,1:00 a.m. January 2,5\n"
    assert read(text).column("duration_minutes") == [26 * 60]


def test_an_end_date_under_an_unknown_header_is_not_passed_over(read, refusal):
    text = "Date,Time Off,Zork,Time On,Customers\n2021-03-14,10:00,2021-03-14,11:00,5\n"
    text += "2021-03-15,10:00,2021-03-17,11:00,5\n"
    assert "--map end=Zork" in refusal(text)
    assert read(text, columns={"end": "Zork"}).column("duration_minutes") == [60, 49 * 60]
    assert read(text, columns={"end_time": "Time On"}).column("duration_minutes") == [60, 60]


def test_a_twelve_hour_clock_with_no_am_or_pm_stops_the_reading(read, refusal):
    text = "Date,Off,On,Customers\n" + "2021-03-14,9:00,10:00,5\n" * 9 + "2021-03-14,11:00,1:00,5\n"
    assert "--map end_time=On" in refusal(text)
    assert read(text, columns={"end_time": "On"}).column("duration_minutes")[-1] == 14 * 60
