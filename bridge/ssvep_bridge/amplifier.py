"""What the relay needs of a source of EEG, and the frames that it makes of it."""

import json
import struct
import sys
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

PROTOCOL_VERSION = 1
SAMPLES_FRAME = 1


class BridgeError(Exception):
    """A problem that the user can mend. Its message says how."""


def report(news: str) -> None:
    """Tells the user of something that the bridge deals with by itself."""
    print(news, file=sys.stderr, flush=True)


@dataclass(frozen=True)
class Header:
    name: str
    sample_rate: float
    channels: list[str]
    auxiliary: list[str] = field(default_factory=list)
    simulated: bool = False

    def frame(self) -> str:
        return json.dumps(
            {
                "type": "header",
                "version": PROTOCOL_VERSION,
                "name": self.name,
                "sampleRate": self.sample_rate,
                "channels": self.channels,
                "auxiliary": self.auxiliary,
                "simulated": self.simulated,
            }
        )


@dataclass(frozen=True)
class Stamp:
    """When a sample was taken, and when it is passed on: seconds on one clock."""

    sample: int
    time: float
    sent: float


@dataclass(frozen=True)
class Event:
    sample: float
    label: str


@dataclass(frozen=True)
class Samples:
    numbers: list[int]
    """The running number of each sample. Lost samples leave gaps."""
    values: NDArray[np.float64]
    """Microvolts, with one row for each sample."""
    stamp: Stamp | None = None
    events: Sequence[Event] = ()

    def frames(self) -> Iterator[str | bytes]:
        """The stamp, one binary frame for each run of consecutive samples, and the events."""
        if self.stamp:
            yield json.dumps({"type": "stamp", **asdict(self.stamp)})
        gaps = np.flatnonzero(np.diff(self.numbers) != 1) + 1
        for start, run in zip([0, *gaps], np.split(self.values, gaps), strict=True):
            if len(run):
                head = struct.pack("<Id", SAMPLES_FRAME, self.numbers[start])
                yield head + run.astype("<f4").tobytes()
        for event in self.events:
            yield json.dumps({"type": "event", **asdict(event)})


class Amplifier(Protocol):
    header: Header
    """Replaced if the device comes back with another layout."""

    def read(self) -> Samples | None:
        """What has arrived since the last call, without waiting."""

    def mark(self, label: str, sample: float | None) -> None:
        """Records a marker from the page, at a fractional sample number or else now."""

    def close(self) -> None: ...
