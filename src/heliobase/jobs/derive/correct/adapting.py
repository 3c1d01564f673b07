"""Filling the gaps whose estimates are adapted to the weeks around them.

This comes after every pending day has been checked, since an outage may end in any later window.
"""

import logging
from collections.abc import Iterator
from functools import lru_cache

from heliobase.jobs.derive.check.checking import Decisions, check_window
from heliobase.jobs.derive.correct.examples import Surroundings
from heliobase.jobs.derive.correct.filling import fill, store
from heliobase.jobs.derive.correct.finding import gaps_on_grid, request_gaps
from heliobase.jobs.derive.correct.spells import Spell, all_days_of
from heliobase.jobs.derive.references import fetch_references, references_of
from heliobase.jobs.derive.window import Window, by_hour_phase, longest_window, select_blocks
from heliobase.jobs.derive.writer import Writer
from heliobase.jobs.pending.days import Days
from heliobase.science.estimators.context import Context, Example
from heliobase.science.estimators.spells import EXAMPLE_DAYS
from heliobase.science.geometry import Sun
from heliobase.store import bulk
from heliobase.store.names import CORRECTED_TABLES

log = logging.getLogger(__name__)


class Adapter:
    def __init__(self, writer: Writer, decisions: Decisions) -> None:
        self._writer, self._job, self._decisions = writer, writer.job, decisions
        # The spells of one long outage share the months at its ends.
        self._far = lru_cache(maxsize=4)(self.surroundings)

    def surroundings(self, first: int, last: int, grid_day: int | None = None) -> Surroundings:
        job, put = self._job, self._writer.queue.put
        window = Window(first, last, job.station.zone, grid_day)
        blocks, fetched = put(select_blocks, job, window), put(fetch_references, job, window)
        references = references_of(job, window, fetched.result())
        checked = check_window(
            job.state, window, blocks.result(), self._decisions, references.witnesses
        )
        return Surroundings(checked, references.trusted)

    def adapt(self, spells: list[Spell]) -> Iterator[tuple[Surroundings, Days]]:
        """Store the spells' gaps and estimates, and give each window's days once that is done."""
        for group in self._groups(spells):
            days = all_days_of(group)
            around = self.surroundings(group[0].near[0], group[-1].near[1], days.ranges[0][0])
            window = around.checked.window
            asked = [
                request_gaps(self._writer, window, grid, days) for grid in around.checked.grids
            ]
            self._writer.clear(CORRECTED_TABLES, days)
            adapted = window.days[window.among(days)]
            self._writer.insert("adapted_day", len(adapted), {"day": bulk.dates(adapted)})
            for grid, rows in zip(around.checked.grids, asked, strict=True):
                found = gaps_on_grid(window, grid, rows.result())
                for spell in group:
                    is_own_step = window.spread(
                        window.among(spell.days) & grid.owns, grid.irradiance.sun.times
                    )
                    if (own := found.touching(is_own_step)).has_gaps:
                        context = self._context(spell, around, grid.irradiance.sun)
                        store(self._writer, own, fill(self._job, own, context), is_own_step)
            yield around, days

    def _context(self, spell: Spell, around: Surroundings, sun: Sun) -> Context:
        first, last = spell.days.ranges[0][0], spell.days.ranges[-1][1]
        examples = [self._example(around, *stretch, sun) for stretch in spell.examples]
        return Context(around.references_of(first - 1, last + 1), examples)

    def _example(self, around: Surroundings, first: int, last: int, sun: Sun) -> Example:
        window = around.checked.window
        if first < window.first or last > window.last:
            around = self._far(first, last, window.grid_day)
        return around.example(first, last, sun)

    def _groups(self, spells: list[Spell]) -> Iterator[list[Spell]]:
        """Spells on one grid whose surroundings overlap, as many as fit in a window."""
        longest = longest_window(self._job) + min(longest_window(self._job), 2 * EXAMPLE_DAYS)
        for days in by_hour_phase(all_days_of(spells), self._job.station.zone).values():
            group: list[Spell] = []
            for spell in (it._replace(days=own) for it in spells if (own := it.days & days)):
                if group and (
                    spell.near[0] > group[-1].near[1] or spell.near[1] - group[0].near[0] > longest
                ):
                    yield group
                    group = []
                group.append(spell)
            if group:
                yield group
