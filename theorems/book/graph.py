"""Which result uses which, laid out like a railway map so that it fits a phone.

Each claim has a row. A claim that is cited has a track, which runs down the page and sends a
branch to each claim that cites it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count

__all__ = ["Graph", "Stop", "layout"]

_CORNER = 0.5  # in tracks across and in rows down


@dataclass(frozen=True)
class Stop:
    id: str
    row: int
    track: int
    indent: int  # its name stands clear of every track that passes this row


@dataclass(frozen=True)
class Graph:
    stops: dict[str, Stop]
    edges: list[tuple[Stop, Stop]]  # from the cited claim to the one that cites it

    @property
    def tracks(self) -> int:
        return max((stop.indent for stop in self.stops.values()), default=1)

    @staticmethod
    def path(cited: Stop, citing: Stop) -> str:
        """SVG path data, in units of one track and one row."""
        x, y, end = cited.track + 0.5, citing.row + 0.5, citing.track + 0.5
        return f"M{x} {cited.row + 0.5}V{y - _CORNER}Q{x} {y} {x + _CORNER} {y}H{end}"


def layout(cites: Mapping[str, Sequence[str]]) -> Graph:
    """Rows keep the given order, except that a claim follows all that it cites."""
    rows: dict[str, int] = {}

    def place(name: str) -> None:
        if name not in rows:
            for cited in cites[name]:
                place(cited)
            rows[name] = len(rows)

    used = {cited for found in cites.values() for cited in found}
    for name in cites:
        if cites[name] or name in used:
            place(name)
    last_use = {cited: rows[name] for name in rows for cited in cites[name]}
    stops: dict[str, Stop] = {}
    for name, row in rows.items():
        passing = {stop.track for stop in stops.values() if last_use.get(stop.id, -1) >= row}
        first = max((stops[cited].track + 1 for cited in cites[name]), default=0)
        track = next(free for free in count(first) if free not in passing)
        stops[name] = Stop(name, row, track, max(passing | {track}) + 1)
    return Graph(stops, [(stops[cited], stops[name]) for name in rows for cited in cites[name]])
