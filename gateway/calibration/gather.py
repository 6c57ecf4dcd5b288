"""Reads everything that a room has to say about its sources."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from sqlalchemy import Connection

from gateway.acceptance.laboratory import LabResult
from gateway.acceptance.loading import read_exclusions
from gateway.calibration.window import reached_back, without_low_spot_checks
from gateway.explain.operation import Operation, operation_of
from gateway.explain.record import RoomRecord, last_hour_s, read_record
from gateway.sensors.corrections import Correction, read_corrections
from gateway.series.rooms import read_room_series
from gateway.site.projects import StoredProject
from gateway.site.rooms import SiteRoom
from gateway.sitetime import DAY_S, HOUR_S
from shared_core.jgj436.grades import limit_mg_m3

_MOST_SAMPLES = 6  # of a pollutant in a room: the latest
_CLIMATE = ("temperature", "co2")


@dataclass(frozen=True)
class Pair:
    """What an instrument read while a laboratory sample was drawn."""

    source: str
    sample: LabResult
    sensor_mg_m3: float


@dataclass(frozen=True)
class RoomData:
    record: RoomRecord
    operation: Operation
    samples: list[LabResult]  # the latest of `results` since completion
    pairs: list[Pair]
    corrections: list[Correction]
    results: list[LabResult]
    exclusions: dict[int, str]  # by result number

    def counts_for_acceptance(self, sample: LabResult) -> bool:
        return sample.for_acceptance and sample.number not in self.exclusions

    def is_void(self, sample: LabResult) -> bool:
        """The room may not have been shut for long, so the result is only a lower bound. As a pair it is sound."""
        return self.exclusions.get(sample.number) == "void_run"

    def without_void_samples(self) -> Self:
        return replace(self, samples=[sample for sample in self.samples if not self.is_void(sample)])

    def correction_at(self, source: str, pollutant: str, at_s: np.ndarray) -> np.ndarray:
        """The sensor calibration that corrected the readings at these times; 0 for none."""
        ids = np.zeros(np.shape(at_s), np.int64)
        for one in self.corrections:
            if (one.source, one.pollutant) == (source, pollutant):
                ids = np.where((one.from_s <= at_s) & (at_s < one.to_s), one.calibration_id, ids)
        return ids


def gather(
    connection: Connection,
    project: StoredProject,
    room: SiteRoom,
    results: list[LabResult],
    days: int,
    until_s: int,
    for_forecast: bool = False,
) -> RoomData:
    """The last `days` that the room was measured, and its latest laboratory `results`, up to `until_s`."""
    zero_s = project.design.hour_zero_s
    last_s = last_hour_s(connection, room.id, until_s=until_s) or last_hour_s(connection, room.id, _CLIMATE, until_s)
    to_s = max(last_s or until_s, zero_s + HOUR_S)
    record = read_record(connection, room, max(to_s - (days * DAY_S if last_s else HOUR_S), zero_s), to_s)
    results = [each for each in results if each.room_id == room.id and _says_something(each, project)]
    if for_forecast and last_s:
        record = reached_back(connection, project.design, record, days)
        record = without_low_spot_checks(project.design, record, results)
    by_pollutant: dict[str, list[LabResult]] = {}
    for result in results:
        if zero_s <= result.from_s and result.to_s <= until_s:
            by_pollutant.setdefault(result.pollutant, []).append(result)
    samples = [result for own in by_pollutant.values() for result in own[-_MOST_SAMPLES:]]
    pairs = [pair for sample in samples if sample.pollutant in record.readings for pair in _pairs(connection, sample)]
    corrections = read_corrections(connection, room.id) if record.readings else []
    exclusions = read_exclusions(connection, project.id, room.id) if any(r.for_acceptance for r in results) else {}
    return RoomData(record, operation_of(project.design, record), samples, pairs, corrections, results, exclusions)


def _says_something(result: LabResult, project: StoredProject) -> bool:
    """A result below a bound that is itself above the limit shows neither a pass nor a failure."""
    limit = limit_mg_m3(result.pollutant, project.design.required_grade)
    return result.qualifier != "<" or result.judged_mg_m3 <= limit


def _pairs(connection: Connection, sample: LabResult) -> list[Pair]:
    if sample.qualifier != "=":
        return []
    found = []
    for series in read_room_series(
        connection, sample.room_id, sample.from_s, sample.to_s + 1, quantities=(sample.pollutant,)
    ):
        weights_s = series.weights_s() * series.usable
        if series.quantity == sample.pollutant and weights_s.sum() >= 0.5 * (sample.to_s - sample.from_s) > 0:
            mean = np.average(series.values[series.usable], weights=weights_s[series.usable])
            found.append(Pair(series.source, sample, float(mean)))
    return found
