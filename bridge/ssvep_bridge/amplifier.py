"""What the relay needs of a source of EEG, and the frames that it makes of it."""

import json
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

PROTOCOL_VERSION = 1
SAMPLES_FRAME = 1


class BridgeError(Exception):
    """A problem that the user can mend. Its message says how."""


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
class Samples:
    numbers: list[int]
    """The running number of each sample. Lost samples leave gaps."""
    values: NDArray[np.float64]
    """Microvolts, with one row for each sample."""

    def frames(self) -> Iterator[bytes]:
        """One binary frame for each run of consecutive samples."""
        gaps = np.flatnonzero(np.diff(self.numbers) != 1) + 1
        for start, run in zip([0, *gaps], np.split(self.values, gaps), strict=True):
            yield (
                struct.pack("<Id", SAMPLES_FRAME, self.numbers[start]) + run.astype("<f4").tobytes()
            )


class Amplifier(Protocol):
    header: Header

    def read(self) -> Samples | None:
        """What has arrived since the last call, without waiting."""

    def mark(self, label: str, sample: float | None) -> None:
        """Records a marker from the page, at a fractional sample number or else now."""

    def close(self) -> None: ...


def channel_names(labels: list[str | None] | None, count: int) -> list[str]:
    """The given labels if they tell all channels apart, and else numbers."""
    names = [label for label in labels or [] if label]
    return names if len(set(names)) == len(names) == count else [f"Ch{n + 1}" for n in range(count)]
