"""Which laboratory results above the limit still stand against a room."""

from gateway.acceptance.laboratory import LabResult
from gateway.calibration.gather import RoomData
from gateway.sitetime import DAY_S
from shared_core.jgj436.grades import limit_mg_m3


def standing_failures(data: RoomData, grade: str) -> list[LabResult]:
    """Worst first. Only a sample from a later day, and of no lower standing, replaces one."""

    def replaces(later: LabResult, failed: LabResult) -> bool:
        sound = data.counts_for_acceptance(later) if failed.for_acceptance else not data.is_void(later)
        return sound and later.pollutant == failed.pollutant and later.to_s >= failed.to_s + DAY_S / 2

    over = (
        each
        for each in data.results
        if each.qualifier == ">" or (each.qualifier == "=" and each.judged_mg_m3 > limit_mg_m3(each.pollutant, grade))
    )
    standing = (each for each in over if not any(replaces(later, each) for later in data.results))
    return sorted(standing, key=lambda each: -each.judged_mg_m3)
