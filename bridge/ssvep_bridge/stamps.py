"""Sample numbers from time stamps, and the way between the two."""

import math
from collections import deque
from itertools import accumulate, pairwise
from statistics import median
from typing import NamedTuple

# Durations are in seconds.
BLOCK = 0.5
"""Of each stretch this long, only the most punctual sample shapes the clock."""
BLOCKS_KEPT = 40
BLOCKS_TO_LEARN = 8
"""With fewer, their scatter says too little about the sender."""
WANDERING = 0.005
SHORT_WAIT = 0.5
SHORT_WAIT_DELIVERIES = 4
LONG_WAIT = 1.5
"""Less than the 2 s of silence that a page calls a stall."""


class Point(NamedTuple):
    number: int
    time: float


class SampleClock:
    """A line along the earliest of the times given, since stamps and arrivals are only late."""

    def __init__(self, sample_rate: float) -> None:
        self.period = 1 / sample_rate
        self.scatter = 0.0
        """How far the most punctual samples of neighbouring blocks commonly disagree."""
        self.blocks: deque[Point] = deque(maxlen=BLOCKS_KEPT)
        self._block_samples = max(1, round(BLOCK * sample_rate))
        self._best: Point | None = None
        self._origin = math.inf

    @property
    def wanders(self) -> bool:
        """Whether even the most punctual stamps vary, as when the sender drains a queue."""
        return self.scatter > max(self.period, WANDERING)

    def time_of(self, number: float) -> float:
        return self._origin + number * self.period

    def number_at(self, time: float) -> float:
        return (time - self._origin) / self.period

    def observe(self, number: int, time: float) -> None:
        point, size = Point(number, time), self._block_samples
        if self._best and self._best.number // size != number // size:
            self.blocks.append(self._best)
            self._best = None
            self._fit()
        if not self._best or self._origin_of(point) < self._origin_of(self._best):
            self._best = point
        if not self.blocks:
            self._origin = self._origin_of(self._best)

    def _origin_of(self, point: Point) -> float:
        return point.time - point.number * self.period

    def _fit(self) -> None:
        points = list(self.blocks)
        if len(points) > 1:
            # Pairs a quarter of the history apart: a step in the stamps spoils too few to matter.
            pairs = zip(points, points[max(1, len(points) // 4) :], strict=False)
            slope = median((b.time - a.time) / (b.number - a.number) for a, b in pairs)
            self.period = slope if slope > 0 else self.period
        origins = [self._origin_of(point) for point in points]
        steps = sorted(abs(b - a) for a, b in pairwise(origins))
        self.scatter = steps[len(steps) * 4 // 5] if steps else 0.0
        self._origin = median(origins if self.wanders else origins[-3:])


class Waiting(NamedTuple):
    stamp: float
    arrival: float


class StampCounter:
    """Numbers samples by their time stamps.

    LSL has no counter, and most senders stamp a chunk when they get round to pushing it. After a
    late push the stamps return to their line; after a loss they stay above it. So samples with late
    stamps wait until those that follow show which it was.
    """

    def __init__(self, sample_rate: float) -> None:
        self.sample_rate = sample_rate
        self.clock = SampleClock(sample_rate)
        self._next = 0
        self._waiting: list[Waiting] = []
        self._settled: list[int] = []
        self._early_range = (math.inf, -math.inf)
        """The least and greatest offset from the nominal rate's line, while still learning."""
        self._worst_lateness = 0.0
        """Of recent stamps that turned out to hide no loss."""

    def count(self, stamp: float, arrival: float = 0.0) -> int:
        """Takes the next sample, and gives its number unless a loss before it comes to light."""
        number = self._next + len(self._waiting)
        self._waiting.append(Waiting(stamp, arrival))
        if len(self.clock.blocks) < 2 or stamp - self.clock.time_of(number) <= self._tolerance():
            self._settle(len(self._waiting))
        return number

    def take(self, now: float) -> list[int]:
        """The final numbers of the oldest samples not yet taken, as far as they are known."""
        while self._waiting and self._judge(now):
            waiting, self._waiting = self._waiting, []
            for sample in waiting:
                self.count(*sample)
        settled, self._settled = self._settled, []
        return settled

    def _tolerance(self) -> float:
        least, most = self._early_range
        early = 2 * (most - least) if len(self.clock.blocks) < BLOCKS_TO_LEARN else 0
        usual = self._worst_lateness if self.clock.wanders else 0
        return max(self.clock.period / 2, 4 * self.clock.scatter + usual, early)

    def _judge(self, now: float) -> bool:
        """Settles some of the waiting samples, if they have waited for long enough."""
        waited = now - self._waiting[0].arrival
        if waited < SHORT_WAIT:
            return False
        lateness = [
            sample.stamp - self.clock.time_of(number)
            for number, sample in enumerate(self._waiting, self._next)
        ]
        # For each sample, how late it and all after it are at the least.
        lasting = list(accumulate(reversed(lateness), min))[::-1]
        unusual = max(self._tolerance(), 1.5 * self._worst_lateness)
        deliveries = len({sample.arrival for sample in self._waiting})
        if waited < LONG_WAIT and (lasting[0] <= unusual or deliveries < SHORT_WAIT_DELIVERIES):
            return False
        # A late push just before a loss is no part of it.
        least = min(unusual, lasting[len(lasting) // 2] / 2)
        if late_push := next((at for at, late in enumerate(lasting) if late > least), 0):
            self._settle(late_push)
        else:
            self._next += max(0, round(lasting[0] / self.clock.period))
            self._settle(1)
        return True

    def _settle(self, count: int) -> None:
        # Forgets a late push in about ten seconds.
        decay = 1 - 0.1 / max(1, self.sample_rate)
        for number, (stamp, _) in enumerate(self._waiting[:count], self._next):
            self.clock.observe(number, stamp)
            lateness = stamp - self.clock.time_of(number)
            self._worst_lateness = max(decay * self._worst_lateness, lateness)
            if len(self.clock.blocks) < BLOCKS_TO_LEARN:
                offset, (least, most) = stamp - number / self.sample_rate, self._early_range
                self._early_range = (min(least, offset), max(most, offset))
            self._settled.append(number)
        self._next += count
        del self._waiting[:count]
