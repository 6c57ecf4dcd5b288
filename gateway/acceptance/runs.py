"""Sampling runs: starting one on a kit, declaring one made by hand, voiding one, and reading them checked."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection

from gateway.acceptance.entries import DeclaredRun, Place, VoidedRun
from gateway.acceptance.ledger import writing
from gateway.acceptance.loading import read_evidence
from gateway.acceptance.requirements import points_required
from gateway.acceptance.rules import Run
from gateway.acceptance.run_checks import declared_run_id, standing_declared_runs
from gateway.acceptance.typed import REASON, check_past, check_period, check_point, check_ranges, words
from gateway.access.roles import Right
from gateway.errors import AccessDeniedError, InputError
from gateway.kits.assignments import read_assignments
from gateway.kits.commands import queue_command
from gateway.kits.registry import read_kit
from gateway.language import Text, tr
from gateway.site import Site
from gateway.site.projects import withdraw_forecasts
from gateway.site.rooms import get_room, read_room
from gateway.sitetime import now_s
from gateway.store.tables.kits import assignments
from shared_core.sampling import protocols

__all__ = [
    "Run",
    "declare_run",
    "declare_runs",
    "find_run",
    "project_runs",
    "read_runs",
    "room_runs",
    "start_run",
    "stop_run",
    "void_run",
]


def read_runs(
    connection: Connection, project_id: int, room_id: int | None = None, *, sensors: bool = True
) -> list[Run]:
    """In order of time. It is quicker without `sensors`, which gives kits' runs their air change and screening."""
    runs = read_evidence(connection, project_id, room_id, sensors=sensors).runs
    return [run for run in runs if room_id in (None, run.room_id)]


def project_runs(site: Site, project_id: int, *, sensors: bool = True) -> list[Run]:
    site.require(Right.VIEW, project_id)
    with site.read() as connection:
        return read_runs(connection, project_id, sensors=sensors)


def room_runs(site: Site, room_id: int, *, sensors: bool = True) -> list[Run]:
    room = get_room(site, room_id)
    with site.read() as connection:
        return read_runs(connection, room.project_id, room_id, sensors=sensors)


def find_run(runs: Sequence[Run], run_id: str) -> Run:
    for run in runs:
        if run.id.casefold() == run_id.strip().casefold():
            return run
    raise InputError(tr(f"this project has no run “{run_id}”", f"该项目没有采样记录“{run_id}”"))


def start_run(
    site: Site, kit_id: str, protocol: str = protocols.JGJ436, sample_s: int | None = None, decay: bool = True
) -> int:
    """Asks the kit, which takes the command with its next upload. Returns the command's number."""
    try:
        return _command(site, kit_id, protocols.start_command(protocol, sample_s, decay))
    except InputError:
        raise
    except ValueError:
        choices = ", ".join(f"{name} (≥ {one.sample_s // 60} min)" for name, one in protocols.PROTOCOLS.items())
        longest = protocols.MAX_SAMPLE_S // 60
        cause = tr(
            f"the protocols are {choices}, and a sample takes at most {longest} min",
            f"可选规程：{choices}；采样时间最长 {longest} min",
        )
        raise InputError(cause) from None


def stop_run(site: Site, kit_id: str) -> int:
    return _command(site, kit_id, protocols.stop_command())


def _command(site: Site, kit_id: str, body: dict[str, Any]) -> int:
    site.require_somewhere(Right.INSPECT)
    with site.write() as connection:
        if read_kit(connection, kit_id).revoked_s is not None:
            raise InputError(tr("this kit has been revoked", "该采集器已被吊销"), place=kit_id)
        at_s = now_s()
        standing = (assignments.c.from_s <= at_s) & (assignments.c.to_s.is_(None) | (assignments.c.to_s > at_s))
        stays = read_assignments(connection, (assignments.c.kit_id == kit_id) & standing)
        if not stays:
            raise InputError(tr("assign this kit to a point first", "请先为该采集器布点"), place=kit_id)
        site.require(Right.INSPECT, read_room(connection, stays[0].room_id).project_id)
        return queue_command(connection, kit_id, body, site.actor.name)


def declare_run(site: Site, room_id: int, closed_s: int, from_s: int, to_s: int, point: int = 1, **more: Any) -> Run:
    """A sample taken by hand at one point. `more` is as for `declare_runs`."""
    project_id = get_room(site, room_id, Right.INSPECT).project_id
    [run_id] = declare_runs(site, project_id, [(room_id, point)], closed_s, from_s, to_s, **more)
    return find_run(room_runs(site, room_id, sensors=False), run_id)


def declare_runs(
    site: Site,
    project_id: int,
    points: Sequence[tuple[int, int]],
    closed_s: int,
    from_s: int,
    to_s: int,
    *,
    stayed_closed: bool = True,
    temperature_c: float | None = None,
    humidity_pct: float | None = None,
    pressure_kpa: float | None = None,
    air_change_per_h: float | None = None,
    instrument: str = "",
) -> list[str]:
    """At each (room, point). One that breaks a rule is recorded all the same, as void. Returns their ids."""
    conditions: dict[str, Any] = {
        "temperature_c": temperature_c,
        "humidity_pct": humidity_pct,
        "pressure_kpa": pressure_kpa,
        "air_change_per_h": air_change_per_h,
    }
    with writing(site, project_id) as writer:
        check_ranges(**conditions)
        check_period(from_s, to_s)
        check_past(closed_s, Text("closing time", "关闭门窗时间"))
        if closed_s > from_s:
            raise InputError(tr("the room must be shut before sampling starts", "关闭门窗时间应早于采样开始时间"))
        if not points:
            raise InputError(tr("choose at least one point", "请至少选择一个检测点"))
        withdraw_forecasts(writer.connection, project_id, {room_id for room_id, _ in points})
        standing = standing_declared_runs(writer.ledger)
        entries = []
        for room_id, point in dict.fromkeys(points):
            room = read_room(writer.connection, room_id)
            if room.project_id != project_id:
                raise AccessDeniedError
            place = Place(room.dwelling, room.name)
            check_point(point, points_required(writer.project.design, writer.ledger, place))
            for other in standing:
                if (other.place, other.point) == (place, point) and other.from_s < to_s and from_s < other.to_s:
                    name = declared_run_id(other)
                    cause = tr(
                        f"run {name} already covers this point and time; if it is wrong, void it first",
                        f"采样记录 {name} 已涵盖该检测点和时段；如有误，请先作废",
                    )
                    raise InputError(cause, place=str(place))
            entries.append(
                DeclaredRun(
                    room_id=room_id,
                    place=place,
                    point=point,
                    closed_s=closed_s,
                    from_s=from_s,
                    to_s=to_s,
                    stayed_closed=stayed_closed,
                    instrument=words(instrument, Text("instrument", "仪器编号"), required=False),
                    **conditions,
                )
            )
        return [declared_run_id(entry) for entry in writer.add_all(entries)]


def void_run(site: Site, project_id: int, run_id: str, reason: str) -> None:
    """Its results no longer count towards a pass. Any that are above the limit still count against one."""
    with writing(site, project_id) as writer:
        run = find_run(read_runs(writer.connection, project_id, sensors=False), run_id)
        if any(entry.run == run.id for entry in writer.ledger.of(VoidedRun)):
            raise InputError(tr("this run has been voided already", "该采样记录已作废"), place=run.id)
        writer.add(VoidedRun(run=run.id, reason=words(reason, REASON)))
        withdraw_forecasts(writer.connection, project_id, [run.room_id])
