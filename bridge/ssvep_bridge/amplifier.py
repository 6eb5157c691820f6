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
    stamps: Sequence[Stamp] = ()
    events: Sequence[Event] = ()

    def frames(self) -> Iterator[str | bytes]:
        """A binary frame for each run of samples, after its stamp; and then the events.

        A run ends at a loss, and at a stamped sample.
        """
        stamps = {stamp.sample: stamp for stamp in self.stamps}
        ends = (np.diff(self.numbers) != 1) | np.isin(self.numbers[:-1], [*stamps])
        starts = np.flatnonzero(ends) + 1
        for start, run in zip([0, *starts], np.split(self.values, starts), strict=True):
            if len(run):
                first = self.numbers[start]
                if stamp := stamps.get(first + len(run) - 1):
                    yield json.dumps({"type": "stamp", **asdict(stamp)})
                yield struct.pack("<Id", SAMPLES_FRAME, first) + run.astype("<f4").tobytes()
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
