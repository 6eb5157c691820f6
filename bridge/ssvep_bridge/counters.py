"""Sample numbers from the packet counters of BrainFlow's boards."""

from typing import Protocol


class Counter(Protocol):
    def count(self, counter: float) -> int:
        """The running number of the next sample, which came with this value of the counter."""


class PacketCounter:
    """Numbers samples by a counter that wraps."""

    def __init__(self, step: int, modulus: int) -> None:
        self._step, self._modulus = step, modulus
        self._last: int | None = None
        self._number = -1

    def count(self, counter: float) -> int:
        ahead = 0 if self._last is None else (int(counter) - self._last) % self._modulus
        self._number += max(1, ahead // self._step)
        self._last = int(counter)
        return self._number


class MuseCounter:
    """All samples of a packet share its counter. An Athena's preset sets how many there are."""

    def __init__(self, modulus: int) -> None:
        self._modulus = modulus
        self._last: int | None = None
        self._number = -1
        self._run = self._packet_size = 0

    def count(self, counter: float) -> int:
        ahead = 0 if self._last is None else (int(counter) - self._last) % self._modulus
        if ahead:
            self._packet_size, self._run = self._run, 0
        # A step back is a packet out of order, and not the loss of nearly a whole turn.
        if 0 < ahead < self._modulus - 2:
            self._number += (ahead - 1) * self._packet_size
        self._last = int(counter)
        self._run += 1
        self._number += 1
        return self._number


class GanglionCounter:
    """A turn of the Ganglion's IDs is 201 samples: three with an ID of 0, 100 or 200, then pairs.

    Firmware 2 sends all three. Firmware 3 leaves one out, which shows as a gap of one sample.
    """

    TURN = 201

    def __init__(self) -> None:
        self._slots = PacketCounter(1, self.TURN)
        self._packet: int | None = None
        self._within = 0

    def count(self, counter: float) -> int:
        packet = int(counter) % 100
        self._within = self._within + 1 if packet == self._packet else 0
        self._packet = packet
        first, size = (2 * packet + 1, 2) if packet else (0, 3)
        return self._slots.count(first + min(self._within, size - 1))
