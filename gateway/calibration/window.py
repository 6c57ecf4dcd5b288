"""Which hours of a room's record say something about the room with its windows shut."""

from dataclasses import replace

import numpy as np
from sqlalchemy import Connection

from gateway.acceptance.laboratory import LabResult
from gateway.explain.operation import Operation, operation_of
from gateway.explain.record import Readings, RoomRecord, last_hour_s, read_record
from gateway.project import Project
from gateway.sitetime import DAY_S, HOUR_S
from shared_core.jgj436.grades import limit_mg_m3
from shared_core.pollutants import POLLUTANTS

FEWEST_HOURS = 12
_SETTLING_H = 2  # after a window closes, the level still shows how wide it stood open
_REACH_DAYS = 92
_PAUSE_H = 24


def shut_hours(operation: Operation, instruments: list[Readings]) -> np.ndarray:
    """Where any of these has a reading from after completion, with the windows long enough shut."""
    unsettled = np.convolve(operation.open_share > 0, np.ones(_SETTLING_H + 1))[: len(operation.hours)] > 0
    read = np.isfinite([np.full(len(unsettled), np.nan), *(each.mg_m3 for each in instruments)]).any(axis=0)
    return read & ~unsettled & (operation.hours >= 0)


def reached_back(connection: Connection, design: Project, record: RoomRecord, days: int) -> RoomRecord:
    """A pollutant with under half a day of shut hours in `record` also gets the last `days` that had them.

    Otherwise a spot check, a week of airing or another sensor's file would bury what the room last measured.
    """
    from_s, to_s = int(record.hour_s[0]), int(record.hour_s[-1]) + HOUR_S
    earliest_s, operation = max(to_s - _REACH_DAYS * DAY_S, design.hour_zero_s), operation_of(design, record)
    lacking = [
        name
        for name in POLLUTANTS
        if shut_hours(operation, record.readings.get(name, [])).sum() < FEWEST_HOURS
        and (last_hour_s(connection, record.room.id, (name,), from_s) or 0) > earliest_s
    ]
    if not lacking or earliest_s >= from_s:
        return record
    whole = read_record(connection, record.room, earliest_s, to_s)
    operation, starts_s = operation_of(design, whole), dict.fromkeys(POLLUTANTS, from_s)
    for name in lacking:
        if len(hours_s := whole.hour_s[shut_hours(operation, whole.readings.get(name, []))][-FEWEST_HOURS:]):
            starts_s[name] = min(from_s, max(int(hours_s[0]) - days * DAY_S, earliest_s))
    record = read_record(connection, record.room, min(starts_s.values()), to_s)
    return _without(record, {name: record.hour_s < start_s for name, start_s in starts_s.items()})


def without_low_spot_checks(design: Project, record: RoomRecord, results: list[LabResult]) -> RoomRecord:
    """A few low hours after a pause would pass for fast ageing. They stay if a sample was drawn in them."""
    operation, unwanted = operation_of(design, record), {}
    for name, instruments in record.readings.items():
        hours = np.flatnonzero(shut_hours(operation, instruments))
        if not len(pauses := np.flatnonzero(np.diff(hours) > _PAUSE_H)):
            continue
        earlier, last = np.split(hours, pauses[-1:] + 1)
        sampled = any(each.pollutant == name and each.to_s > record.hour_s[last[0]] for each in results)
        highest = np.fmax.reduce([each.mg_m3 for each in instruments])
        low_mg_m3 = min(highest[earlier].mean(), limit_mg_m3(name, design.required_grade))
        if len(last) < FEWEST_HOURS and not sampled and highest[last].max() < low_mg_m3:
            unwanted[name] = np.arange(len(highest)) >= last[0]
    return _without(record, unwanted)


def _without(record: RoomRecord, hours_of: dict[str, np.ndarray]) -> RoomRecord:
    kept: dict[str, list[Readings]] = {}
    for name, instruments in record.readings.items():
        for each in instruments:
            if np.isfinite(mg_m3 := np.where(hours_of.get(name, False), np.nan, each.mg_m3)).any():
                kept.setdefault(name, []).append(replace(each, mg_m3=mg_m3))
    return replace(record, readings=kept)
