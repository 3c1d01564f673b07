"""What needs attention: the stations' state, then faults and open gaps, the costliest first."""

from datetime import UTC, datetime, timedelta
from functools import cache

import numpy as np

from heliobase.arrays import Floats
from heliobase.config.period import seconds_at
from heliobase.glossary import COMPONENTS, DAY_S, HOUR_S
from heliobase.jobs.acknowledgements import OPEN_GAPS
from heliobase.jobs.project import Project
from heliobase.jobs.results.status import status_of
from heliobase.review.scene import Columns, Record, Scene, reading
from heliobase.science.geometry import sun_over

_IN_PERCENT = ("closure_drift",)
"""The kinds whose magnitude is how far off the readings are. The rest of their energy stands."""
_USUAL_CLEARNESS = 0.5
"""For a component that has no sound day to learn from."""
_LONGEST_PAUSE = timedelta(days=1)


def attention(project: Project, days: int | None) -> Record:
    statuses = status_of(project, None)
    faults: list[Record] = []
    with reading(project) as db:
        loaded = {row.station: row for row in db.rows("review_stations", name=None)}
        for status in statuses:
            name = status["station"]
            status["last_run_at"] = db.value("review_start_of_run", run_id=status["last_run"])
            if name in loaded and (last_day := loaded[name].last_day):
                scene = Scene.of(db, name, last_day - timedelta(days - 1) if days else None)
                faults += with_costs(scene, touching(scene, all_faults(scene)))
        running = [row._asdict() for row in db.rows("review_running")]
    faults.sort(key=lambda fault: -fault["cost_j_m2"])
    return {
        "stations": statuses,
        "running": running,
        "faults": [fault for fault in faults if fault["acknowledgement_id"] is None],
        "acknowledged": sorted(
            (fault for fault in faults if fault["acknowledgement_id"]),
            key=lambda fault: -fault["acknowledgement_id"],
        ),
    }


def touching(scene: Scene, faults: list[Record]) -> list[Record]:
    first, last = scene.moment(scene.first_s), scene.moment(scene.last_s)
    return [it for it in faults if it["end_time"] >= first and it["start_time"] <= last]


def all_faults(scene: Scene) -> list[Record]:
    """In order of time, each with the `components` that it bears on and the days that it touches.

    A stretch of open gaps counts as a fault.
    """
    faults = scene.records("review_faults")
    for fault in faults:
        fault["components"] = _spoiled(scene, fault)
    faults += _stretches(scene, _unexplained(scene, faults))
    for fault in faults:
        # A stamp at midnight belongs to the day before.
        ends = (fault[key] - timedelta(seconds=1) for key in ("start_time", "end_time"))
        fault["first_day"], fault["last_day"] = (end.date() for end in ends)
    return sorted(faults, key=lambda fault: fault["start_time"])


def _spoiled(scene: Scene, fault: Record) -> list[str]:
    if (fault.get("kind"), fault["component"]) == ("tracker_off", "dni"):
        return ["dni", "dhi"]  # the tracker also carries the shade
    return [fault["component"]] if fault["component"] else scene.components


def _unexplained(scene: Scene, faults: list[Record]) -> list[Record]:
    """Open gaps outside outages and, where readings are unusable, outside faults and marks."""
    marks = [it | {"components": _spoiled(scene, it)} for it in scene.records("review_bad_marks")]

    @cache
    def causes(component: str, is_unusable: bool) -> Floats:
        spans = [
            (it["start_time"].timestamp(), it["end_time"].timestamp())
            for it in faults + marks
            if component in it["components"]
            and (it.get("kind") not in _IN_PERCENT if is_unusable else it.get("kind") == "outage")
        ]
        return np.reshape(spans, (-1, 2)).T

    def is_explained(gap: Record) -> bool:
        starts, ends = causes(gap["component"], "unusable" in gap["cause"])
        first_s, last_s = gap["start_time"].timestamp(), gap["end_time"].timestamp()
        return bool(np.any((starts <= last_s) & (ends >= first_s)))

    return [gap for gap in scene.records("review_open_gaps") if not is_explained(gap)]


def _stretches(scene: Scene, gaps: list[Record]) -> list[Record]:
    """Gaps are cut by component and at each dusk; what a person sees is one stretch."""
    groups: list[list[Record]] = []
    end = datetime.min.replace(tzinfo=UTC)
    for gap in gaps:
        if gap["start_time"] - end > _LONGEST_PAUSE:
            groups.append([])
        groups[-1].append(gap)
        end = max(end, gap["end_time"])
    known = scene.records("review_acknowledged", kind=OPEN_GAPS)
    return [_stretch(scene, group, known) for group in groups]


def _stretch(scene: Scene, gaps: list[Record], known: list[Record]) -> Record:
    start, end = gaps[0]["start_time"], max(gap["end_time"] for gap in gaps)
    latest = next((it for it in known if it["start_time"] <= end and it["end_time"] >= start), {})
    components = [it for it in COMPONENTS if any(gap["component"] == it for gap in gaps)]
    causes = " or ".join(sorted({cause for gap in gaps for cause in gap["cause"].split("+")}))
    reasons = "; ".join(list(dict.fromkeys(gap["reason"] for gap in gaps))[:3])
    return {
        "station": scene.station.station,
        "kind": OPEN_GAPS,
        "component": None,
        "components": components,
        "start_time": start,
        "end_time": end,
        "detail": f"Readings of {', '.join(components)} are {causes}, and not filled ({reasons}).",
        "magnitude": None,
        "acknowledgement_id": latest.get("acknowledgement_id"),
        "note": latest.get("note"),
    }


def with_costs(scene: Scene, faults: list[Record]) -> list[Record]:
    """Adds `cost_j_m2`: the energy at stake, for the component that has the most.

    That is what the station usually gets in the part of the fault's period that is missing,
    estimated or in doubt. It ranks faults; the readings themselves cannot, being the ones at fault.
    """
    if not faults:
        return faults
    whole = Scene.of(scene.db, scene.station.station)
    hours = np.arange(whole.first_s - 1, whole.last_s + HOUR_S, HOUR_S)
    sun = sun_over(whole.site, hours, HOUR_S)
    sunlight_so_far = np.cumsum(sun.mu * sun.extra_w_m2 * HOUR_S)
    costs = np.zeros(len(faults))
    for component, listed in whole.columns("review_soundness").items():
        days = _every_day(listed)
        midnights = days["day_s"] + (whole.first_s - 1 - seconds_at(whole.days[0], UTC))
        dawn, dusk = (np.interp(midnights + s, hours, sunlight_so_far) for s in (0, DAY_S))
        is_sound = (days["unsound"] < 0.1) & ~np.isnan(days["energy"])
        sunlight = (dusk - dawn)[is_sound].sum()
        clearness = days["energy"][is_sound].sum() / sunlight if sunlight else _USUAL_CLEARNESS
        for at, fault in enumerate(faults):
            if component in fault["components"]:
                span = [
                    fault["start_time"].timestamp() - whole.station.step_s,
                    fault["end_time"].timestamp(),
                ]
                start, end = np.interp(span, hours, sunlight_so_far)
                within = np.clip(end, dawn, dusk) - np.clip(start, dawn, dusk)
                if fault["kind"] in _IN_PERCENT:
                    at_stake = within * min(abs(fault["magnitude"] or 100) / 100, 1)
                else:
                    at_stake = np.minimum(within, days["unsound"] * (dusk - dawn))
                costs[at] = max(costs[at], clearness * at_stake.sum())
    return [it | {"cost_j_m2": round(cost)} for it, cost in zip(faults, costs, strict=True)]


def _every_day(listed: Columns) -> Columns:
    """A break of years has no rows, and all of its energy is at stake."""
    day_s = np.arange(listed["day_s"].min(), listed["day_s"].max() + 1, DAY_S)
    days = {"day_s": day_s, "energy": np.full(len(day_s), np.nan), "unsound": np.ones(len(day_s))}
    for name, values in days.items():
        values[np.searchsorted(day_s, listed["day_s"])] = listed[name]
    return days
