"""Which days have their estimates adapted again, and to which days.

Adapting goes by spells of ten days that are fixed in the calendar, so that a result depends neither
on how the work is cut up nor on what else is pending.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from heliobase.arrays import Floats
from heliobase.glossary import MINUTE_S
from heliobase.jobs.derive.correct.examples import trusted_shares
from heliobase.jobs.derive.writer import Writer
from heliobase.jobs.pending.days import Days
from heliobase.jobs.station_job import StationJob
from heliobase.science.estimators.spells import EXAMPLE_DAYS, SPELL_DAYS

_FARTHEST_DAYS = 366
"""The end of an outage is looked for no further than this from a spell."""
_LEAST_TRUSTED_SHARE = 0.3
"""With less of its daytime trusted, a day is part of an outage."""


class Spell(NamedTuple):
    days: Days
    """Those of its days that are adapted."""
    near: tuple[int, int]
    """The first and last day of the spell with the month on either side."""
    examples: Days
    """Those days, and the month beyond each end of an outage that runs on past the spell."""


def spells_to_adapt(writer: Writer, changed: Days, deferred: Days) -> list[Spell]:
    """Those with `deferred` days, and those whose examples or outage the changed days touch."""
    job = writer.job
    reach = SPELL_DAYS + _FARTHEST_DAYS + EXAMPLE_DAYS
    adapted = deferred
    for first, last in changed.widened(reach + SPELL_DAYS) & job.state.loaded_days:
        rows = writer.queue.put(job.db.rows, "select_adapted_days", first=first, last=last)
        adapted |= Days.of((day, day) for (day,) in rows.result())
    spells = []
    for first, last in adapted.widened(reach):
        shares = trusted_shares(writer, first, last)
        own = adapted & Days.of([(first, last)])
        for start in _starts_of_spells(own):
            days = own & Days.of([(start, start + SPELL_DAYS - 1)])
            spell, looked_at = _spell(job, days, start, shares, first)
            if (days & deferred) or (looked_at & changed):
                spells.append(spell)
    return spells


def _starts_of_spells(days: Days) -> list[int]:
    numbers = {
        n for first, last in days for n in range(first // SPELL_DAYS, last // SPELL_DAYS + 1)
    }
    return [number * SPELL_DAYS for number in sorted(numbers)]


def _spell(
    job: StationJob, days: Days, start: int, shares: Floats, origin: int
) -> tuple[Spell, Days]:
    """The spell, and all the days that bear on it. `shares` begin at the day `origin`."""
    # Readings of less than a minute would fill the memory before they filled a month.
    length = max(2, EXAMPLE_DAYS * min(job.state.finest_step_s, MINUTE_S) // MINUTE_S)
    end = start + SPELL_DAYS - 1
    near = (start - length, end + length)
    examples, reached = [near], list(near)
    for edge, direction in ((start, -1), (end, 1)):
        for distance in _ends_of_outages(shares, edge - origin, direction):
            if distance is None:
                reached.append(edge + direction * _FARTHEST_DAYS)
            else:
                ends = sorted(edge + direction * far for far in (distance, distance + length - 1))
                examples.append((ends[0], ends[1]))
                reached += ends
    return Spell(days, near, Days.of(examples)), Days.of([(min(reached), max(reached))])


def _ends_of_outages(shares: Floats, edge: int, direction: int) -> Iterator[int | None]:
    """For each component that is out at the edge: how far off its next trusted day is, if any."""
    for own in shares:
        if own[edge] < _LEAST_TRUSTED_SHARE:
            is_trusted = own[edge::direction][: _FARTHEST_DAYS + 1] >= _LEAST_TRUSTED_SHARE
            yield int(np.argmax(is_trusted)) if is_trusted.any() else None


def all_days_of(spells: list[Spell]) -> Days:
    return Days.of(stretch for spell in spells for stretch in spell.days)
