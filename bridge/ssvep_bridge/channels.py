"""Which channels are EEG, what they are called, and what their values mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from .amplifier import BridgeError, Header, Samples, report

EEG_TYPES = {"eeg", "exg", "ecog", "seeg"}
OTHER_POTENTIALS = re.compile(r"[hvlr]?eog\w*|[hv]eo|ecg|ekg|emg")
OTHER_SENSORS = re.compile(
    r"acc[xyz]?|accel\w*|gyr\w*|mag[xyz]?|magnet\w*|imu|motion|orientation|quat\w*|batt\w*|"
    r"count\w*|index|packet\w*|package\w*|time\w*|valid\w*|interpolat\w*|quality|imp|impedance\w*|"
    r"ppg|pulse|spo|gsr|eda|resp\w*|temp|temperature|photo\w*|diode|analog|digital|audio|misc|"
    r"\w*marker\w*|mark\w*|event\w*|trig\w*|trg|sti|stim\w*|status"
)
VOLTS = re.compile(r"(.*?)[ -]?v(?:olts?)?")
POWER_OF_TEN = re.compile(r"[+-]?\d{1,2}")
MICROVOLTS_PER = {"": 1e6, "m": 1e3, "milli": 1e3, "n": 1e-3, "nano": 1e-3}
LARGEST_FLOAT32 = float(np.finfo(np.float32).max)


@dataclass(frozen=True)
class Channel:
    """As its sender describes it. What is not said is empty."""

    label: str = ""
    kind: str = ""
    unit: str = ""

    def mentions(self, words: re.Pattern[str]) -> bool:
        found = re.findall("[a-z]+", f"{self.kind} {self.label}".lower())
        return any(words.fullmatch(word) for word in found)

    def microvolts_per_unit(self, is_eeg: bool) -> float:
        unit = self.unit.lower()
        if volts := VOLTS.fullmatch(unit):
            return MICROVOLTS_PER.get(volts[1], 1.0)
        # MNE writes a unit as its power of ten, and gives triggers and counters a 0 too.
        if POWER_OF_TEN.fullmatch(unit) and (is_eeg or self.mentions(OTHER_POTENTIALS)):
            return 10.0 ** (int(unit) + 6)
        return 1.0


def which_are_eeg(channels: Sequence[Channel]) -> list[bool]:
    """Labels count too, because many senders give every channel the type EEG."""
    kinds = [channel.kind.lower() for channel in channels]
    # A type that is unknown here is EEG only where no channel is typed as EEG.
    eeg_kinds = {"", *EEG_TYPES} if EEG_TYPES.intersection(kinds) else set(kinds) - {"aux"}
    verdicts = [
        kind in eeg_kinds and not (each.mentions(OTHER_POTENTIALS) or each.mentions(OTHER_SENSORS))
        for each, kind in zip(channels, kinds, strict=True)
    ]
    return verdicts if any(verdicts) else [True] * len(channels)


def channel_names(labels: Sequence[str | None] | None, count: int) -> list[str]:
    """The given labels if they tell all channels apart, and else numbers."""
    names = [label for label in labels or [] if label]
    return names if len(set(names)) == len(names) == count else [f"Ch{n + 1}" for n in range(count)]


def with_electrodes(header: Header, electrodes: Sequence[str]) -> Header:
    """Renames the first channels, which makes them EEG. An empty name changes nothing."""
    if len(electrodes) > len(header.channels):
        raise BridgeError(
            f"--channels has {len(electrodes)} names, but {header.name} has only "
            f"{', '.join(header.channels)}"
        )
    renamed = {old: new for old, new in zip(header.channels, electrodes, strict=False) if new}
    channels = [renamed.get(name, name) for name in header.channels]
    if len(set(channels)) < len(channels):
        raise BridgeError(f"--channels would repeat a name: {', '.join(channels)}")
    auxiliary = [name for name in header.auxiliary if name not in renamed]
    return replace(header, channels=channels, auxiliary=auxiliary)


class MissingValues:
    """Keeps NaN and infinity from pages, at the least cost in EEG.

    A sample that lacks EEG is left out, and so counts as lost. An auxiliary channel repeats its
    last value instead, and so does an electrode that has given nothing for a second.
    """

    def __init__(self, header: Header) -> None:
        self._header = header
        self._is_eeg = np.array([name not in header.auxiliary for name in header.channels])
        self._last = np.zeros(len(header.channels))
        self._missing_for = np.zeros(len(header.channels), dtype=np.int64)

    def mend(self, numbers: list[int], values: NDArray[np.float64]) -> Samples:
        present = np.abs(values) <= LARGEST_FLOAT32
        if len(values) and present.all():
            self._last, self._missing_for[:] = values[-1], 0
            return Samples(numbers, values)
        mended, kept = values.copy(), []
        for row, has in enumerate(present):
            mended[row] = self._last = np.where(has, values[row], self._last)
            if self._is_usable(has):
                kept.append(row)
        return Samples([numbers[row] for row in kept], mended[kept])

    def _is_usable(self, present: NDArray[np.bool_]) -> bool:
        if not present[self._is_eeg].any():
            return False
        second = max(1, round(self._header.sample_rate))
        self._missing_for = np.where(present, 0, self._missing_for + 1)
        for dead in np.flatnonzero(self._is_eeg & (self._missing_for == second)):
            report(f"{self._header.channels[dead]} gives no numbers, and is relayed as a flat line")
        return bool((present | (self._missing_for >= second))[self._is_eeg].all())
