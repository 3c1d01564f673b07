"""What a station tells those that have it for a neighbour: which of its days were checked again.

A station's own change has its neighbours check those days again, since it is their witness. What
that changes there only has estimates made again, so stations that name each other come to rest.
"""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from heliobase.jobs.pending.days import ALL_DAYS, NO_DAYS, Days

_CHANGES_KEPT = 40


class Change(NamedTuple):
    own: Days
    """Its readings, marks or settings changed."""
    checked: Days
    """Its flags may have changed, for that reason or for a witness's."""


@dataclass
class ChangeLog:
    count: int = 0
    latest: list[Change] = field(default_factory=list)

    @classmethod
    def of(cls, stored_state: dict[str, Any]) -> "ChangeLog":
        stored = stored_state.get("changes", {"count": 0, "latest": []})
        return cls(stored["count"], [Change(*map(Days.of, change)) for change in stored["latest"]])

    def to_json(self) -> dict[str, Any]:
        latest = [[days.ranges for days in change] for change in self.latest]
        return {"count": self.count, "latest": latest}

    def add(self, change: Change) -> None:
        self.count += 1
        self.latest = [*self.latest, change][-_CHANGES_KEPT:]

    def since(self, count: int) -> Change:
        """All that came after so many changes; everything, if that is no longer known."""
        if not 0 <= self.count - count <= len(self.latest):
            return Change(ALL_DAYS, ALL_DAYS)
        own = checked = NO_DAYS
        for change in self.latest[len(self.latest) - (self.count - count) :]:
            own, checked = own | change.own, checked | change.checked
        return Change(own, checked)
