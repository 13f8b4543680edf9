"""Finds the columns that hold an outage's start and end, each in one column or in two."""

from dataclasses import dataclass
from functools import cache

import polars as pl

from outagelab.logs.columns import Candidate, Columns, flag_value, is_duration
from outagelab.logs.joined_columns import HALF_DAY
from outagelab.logs.vocabulary import header_words, ideas_of, time_part_of
from outagelab.tables.cells.moments import (
    DECIMAL_HOURS,
    Moments,
    clock_style,
    may_be_hours,
    read_moments,
    with_years,
)
from outagelab.tables.cells.words import squash

_NO_TIME_COST = 4.5
_SURE_END_SCORE = 7.5
_ANY_LEAP_YEAR = 2000
_TELLING_ROWS = 10


@dataclass(frozen=True)
class _Option:
    date: str | None
    time: str | None
    score: float


class TimeColumns:
    """Maps `start`, `start_time`, `end` and `end_time`."""

    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self.content = cache(self._content)
        self.styles: dict[str, str] = {}

    def choose(self, side: str) -> None:
        options = sorted(self._options(side), key=lambda option: -option.score)
        if not options:
            return
        best = options[0]
        if side == "end" and best.score < _SURE_END_SCORE and self._has_plain_duration():
            return
        for rival in options[1:]:
            if rival.score == best.score and not self._agree(best, rival):
                differs_in_date = rival.date != best.date
                field = side if differs_in_date else f"{side}_time"
                headers = (best.date, rival.date) if differs_in_date else (best.time, rival.time)
                raise self._columns.ambiguous(field, [header for header in headers if header])
        found = {side: best.date, f"{side}_time": best.time}
        self._columns.mapped |= {field: header for field, header in found.items() if header}
        if best.time and self.content(best.time) and self.styles.get(best.time) == DECIMAL_HOURS:
            self._columns.notes.append(f"{best.time!r} is read as decimal hours: 8.5 is 08:30.")

    def refuse_estimate(self) -> None:
        """An estimate stands in for the end only if the user says so."""
        for estimate in self._columns.candidates("estimated_end"):
            if self.content(estimate.header) not in (None, "empty"):
                cause = "the only end in the file is an estimate, not the actual restoration"
                remedy = f"To use it all the same, give --map {flag_value('end', estimate.header)}"
                raise self._columns.error(cause, remedy, estimate.header)

    def refuse_unread_times(self) -> None:
        """Times of day that stand in a column which is not mapped would shift the durations."""
        columns = self._columns
        for header in columns.table.headers:
            cells = columns.cells(header)
            is_half_day = len(cells) and cells.str.contains(HALF_DAY).all()
            if is_half_day and not self._reads_past_noon("start"):
                cause = "it is not clear which time this column of AM and PM belongs to"
                remedy = "Put such a column to the right of each time, or use the 24-hour clock"
                raise columns.error(cause, remedy, header)
        self._refuse_end_as_duration()
        self._refuse_unread_end_date()
        self._refuse_twelve_hour_clock()
        is_settled = "start_time" in (*columns.mapped, *columns.chosen)
        if not is_settled and self.content(columns.mapped["start"]) == "date":
            for header in self._unused_clocks():
                cause = "the start has no time of day, but this column holds times"
                remedy = f"Give --map {flag_value('start_time', header)}, or --map start_time="
                raise columns.error(cause, f"{remedy} to take midnight", header)
            for header in self._unused_hours("start"):
                cause = "the start has no time of day, but this column may hold it as a number"
                remedy = (
                    f"If 8.5 means 08:30, give --map {flag_value('start_time', header)}. "
                    "Otherwise write the times as 08:30, or give --map start_time= to take midnight"
                )
                raise columns.error(cause, remedy, header)

    def _refuse_end_as_duration(self) -> None:
        """Beside a start in decimal hours, "End (h)" is a time of day and not hours of outage."""
        columns = self._columns
        header = columns.mapped.get("duration")
        in_hours = self.styles.get(columns.mapped.get("start_time", "")) == DECIMAL_HOURS
        if not header or not in_hours or "duration" in columns.chosen:
            return
        if ideas_of(header) & {"end", "on"} and may_be_hours(columns.cells(header)):
            cause = "this column may hold the time of day of the end, or the duration"
            choices = (f"--map {flag_value(field, header)}" for field in ("end_time", "duration"))
            raise columns.error(cause, f"Choose with {' or '.join(choices)}", header)

    def _refuse_unread_end_date(self) -> None:
        """With only its time of day, an outage of several days would pass for one of hours."""
        columns, mapped = self._columns, self._columns.mapped
        knows_days = {"end", "duration", "customer_minutes"} & set(mapped)
        if "end_time" not in mapped or knows_days or "end_time" in columns.chosen:
            return
        for header in columns.table.headers:
            if header not in mapped.values() and self._may_be_end_date(header):
                cause = "the end has a time but no date, and this column may hold that date"
                remedy = (
                    f"Give --map {flag_value('end', header)}, or "
                    f"--map {flag_value('end_time', mapped['end_time'])} to use the time alone"
                )
                raise columns.error(cause, remedy, header)

    def _may_be_end_date(self, header: str) -> bool:
        """Often the day of the start, now and then a later one, and never an earlier one."""
        if self.content(header) != "date" or "other" in ideas_of(header):
            return False
        sample, began = self._columns.sample, self._columns.mapped["start"]
        for order in ("dmy", "mdy"):
            start, other = (read_moments(sample.column(h), order).stamp for h in (began, header))
            days = (other - start.dt.truncate("1d")).dt.total_days().drop_nulls()
            if (days > 0).any() and (days >= 0).all() and (days == 0).sum() >= len(days) / 3:
                return True
        return False

    def _refuse_twelve_hour_clock(self) -> None:
        """Without AM and PM, 11:00 to 1:00 would last 14 hours or end before it began."""
        columns = self._columns
        field = next((name for name in ("end_time", "end") if name in columns.mapped), None)
        if (
            not field
            or field in columns.chosen
            or any(map(self._reads_past_noon, ("start", "end")))
        ):
            return
        start, end = self._times_of_day("start"), self._times_of_day("end")
        has_hour_zero = (pl.concat([start, end]).dt.total_hours() == 0).any()
        if end.count() >= _TELLING_ROWS and (end < start).any() and not has_hour_zero:
            header = columns.mapped[field]
            cause = "every time lies between 1:00 and 12:59, so AM and PM seem to be missing"
            remedy = (
                "Export it again with them or with the 24-hour clock. If the times are right, "
                f"give --map {flag_value(field, header)}"
            )
            raise columns.error(cause, remedy, header)

    def _clock_column(self, side: str) -> str:
        mapped = self._columns.mapped
        return mapped.get(f"{side}_time") or mapped[side]

    def _times_of_day(self, side: str) -> pl.Series:
        header = self._clock_column(side)
        cells, style = self._columns.sample.column(header), self.styles.get(header)
        day_first, month_first = (read_moments(cells, o, style=style) for o in ("dmy", "mdy"))
        return day_first.time_of_day().fill_null(month_first.time_of_day())

    def _reads_past_noon(self, side: str) -> bool:
        says_half = self._columns.cells(self._clock_column(side)).str.contains(
            r"(?i)\d ?[ap]\.? ?m"
        )
        return bool(says_half.any() or (self._times_of_day(side).dt.total_hours() > 12).any())

    def _unused_clocks(self) -> list[str]:
        columns = self._columns
        return [
            header
            for header in columns.table.headers
            if header not in columns.mapped.values()
            and columns.cells(header).str.contains(r"\d:\d\d").any()
            and self.content(header) == "clock"
        ]

    def has_unused_end_times(self) -> bool:
        return bool(self._unused_clocks() or self._unused_hours("end"))

    def _unused_hours(self, side: str) -> list[str]:
        """Columns of numbers up to 24 that are named like this side's time, or just "Hour"."""
        columns = self._columns
        named = {candidate.header for candidate in columns.candidates(side, ignore_choice=True)}

        def names_hour(header: str) -> bool:
            ideas, parts = ideas_of(header), set(map(time_part_of, header_words(header)))
            says_hour = "hour" in parts or "time" in ideas or "time_unit" in ideas
            is_other_part = bool(parts - {"hour", None}) and "time" not in ideas
            is_bare = side == "start" and "hour" in parts and len(header_words(header)) == 1
            return not is_other_part and (
                header in named or is_bare or (says_hour and side in ideas)
            )

        return [
            header
            for header in columns.table.headers
            if header not in columns.mapped.values()
            and names_hour(header)
            and may_be_hours(columns.cells(header))
        ]

    def _has_plain_duration(self) -> bool:
        """A stated duration beats the time at which a ticket was closed."""
        found = self._columns.candidates("duration", is_duration)
        return any(c.score >= _SURE_END_SCORE and len(self._columns.cells(c.header)) for c in found)

    def _options(self, side: str) -> list[_Option]:
        dates, clocks = self._dates_and_clocks(side)
        options = [
            _Option(
                date.header,
                clock.header,
                max(date.score, clock.score) + min(date.score, clock.score) / 100,
            )
            for date in dates
            for clock in clocks
            if date != clock
            and (self.content(date.header) != "moment" or clock.score >= min(date.score, 9))
        ]
        if self._columns.chosen.get(f"{side}_time") and options:
            return options
        for date in dates:
            is_whole = self.content(date.header) == "moment"
            options.append(
                _Option(
                    date.header,
                    None,
                    date.score * 1.0099 if is_whole else date.score - _NO_TIME_COST,
                )
            )
        if side == "end":
            # Bare numbers under "Restoration time" are more likely minutes than times of day.
            start_style = self.styles.get(self._columns.mapped.get("start_time", ""))
            options += [
                _Option(None, clock.header, clock.score - 0.1)
                for clock in clocks
                if self.styles.get(clock.header) in (None, start_style) or clock.score >= 1000
            ]
        return options

    def _dates_and_clocks(self, side: str) -> tuple[list[Candidate], list[Candidate]]:
        columns, time_field = self._columns, f"{side}_time"
        chosen = columns.chosen.get(side)
        if chosen and time_field not in columns.chosen and self.content(chosen) == "clock":
            columns.chosen[time_field] = columns.chosen.pop(side)
        if chosen == "":
            return [], columns.candidates(time_field) if time_field in columns.chosen else []
        named = columns.candidates(side)
        free = columns.candidates(side, ignore_choice=True)
        dates = [c for c in named if side in columns.chosen or self._is_date(c.header, side)]
        if time_field in columns.chosen:
            return dates, columns.candidates(time_field)
        if chosen and self.content(chosen) == "moment":
            return dates, []
        return dates, [c for c in free if self.content(c.header) == "clock"]

    def _is_date(self, header: str, side: str) -> bool:
        # A column that is plainly named so counts even when no cell reads, so that rows say why.
        content = self.content(header)
        return content != "clock" and (content is not None or squash(header) == side)

    def _content(self, header: str) -> str | None:
        """One of moment (date and time), date, clock and empty; None for anything else."""
        cells = self._columns.cells(header)
        if cells.is_empty():
            return "empty"
        ideas = ideas_of(self._columns.table.title(header))
        is_named = header in self._columns.chosen.values()
        if ("time" in ideas or is_named) and "date" not in ideas and (style := clock_style(cells)):
            self.styles[header] = style
            return "clock"
        if header in map(self._columns.chosen.get, ("start_time", "end_time")) and may_be_hours(
            cells
        ):
            self.styles[header] = clock_style(cells) or DECIMAL_HOURS
            return "clock"
        day_first, month_first = self._read(header, "dmy"), self._read(header, "mdy")
        dated = day_first.is_dated() | month_first.is_dated()
        clocks = ~dated & day_first.time_of_day().is_not_null()
        placeholders = day_first.stamp.is_not_null() & (day_first.time_of_day().cast(pl.Int64) == 0)
        if max(dated.sum(), clocks.sum()) <= 0.1 * len(cells):
            return None
        if (clocks & ~placeholders).sum() > dated.sum() or not dated.any():
            return "clock"
        times = day_first.time_of_day().fill_null(month_first.time_of_day()).filter(dated)
        has_times = (times.cast(pl.Int64) != 0).any() or (times.count() and "date" not in ideas)
        return "moment" if has_times else "date"

    def _read(self, header: str, order: str) -> Moments:
        cells = self._columns.cells(header)
        is_end = ideas_of(header) & {"end", "on"} or self._columns.chosen.get("end") == header
        return read_moments(with_years(cells, _ANY_LEAP_YEAR) if is_end else cells, order)

    def _agree(self, first: _Option, second: _Option) -> bool:
        def stamps(option: _Option) -> pl.Series:
            date, time = (
                read_moments(self._columns.sample.column(h), "dmy", style=self.styles.get(h or ""))
                for h in (option.date, option.time)
            )
            if not option.date:
                return time.time_of_day()
            return date.stamp.dt.truncate("1d") + time.time_of_day() if option.time else date.stamp

        return stamps(first).equals(stamps(second))
