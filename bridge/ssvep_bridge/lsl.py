"""A Lab Streaming Layer stream, with the page's markers published beside it."""

import numpy as np
import pylsl

from .amplifier import BridgeError, Header, Samples, channel_names

MARKER_STREAM = "ssvep-wasm markers"
MICROVOLTS_PER = {"v": 1e6, "volt": 1e6, "volts": 1e6, "mv": 1e3, "millivolts": 1e3}
NOT_EEG = {"acc", "accelerometer", "aux", "gyro", "marker", "markers", "misc", "stim", "trigger"}


class StampCounter:
    """Numbers samples by their time stamps.

    A long interval is a loss only if the sender stamps evenly. Many stamp on arrival instead, in
    bunches, and their long intervals mean nothing.
    """

    def __init__(self, sample_rate: float) -> None:
        self.sample_rate = sample_rate
        self.number = -1
        self.stamp: float | None = None
        self._even_intervals = 0

    def count(self, stamp: float) -> int:
        step = 1 if self.stamp is None else round((stamp - self.stamp) * self.sample_rate)
        if step < 1:
            self._even_intervals = 0
        elif step == 1:
            self._even_intervals += 1
        self.number += step if self._even_intervals >= self.sample_rate else 1
        self.stamp = stamp
        return self.number


class LslAmplifier:
    def __init__(self, name: str | None, timeout: float) -> None:
        key, value = ("name", name) if name else ("type", "EEG")
        found = pylsl.resolve_byprop(key, value, timeout=timeout)
        if not found:
            others = ", ".join(repr(stream.name()) for stream in pylsl.resolve_streams()) or "none"
            raise BridgeError(
                f"no LSL stream has the {key} {value!r}; start it, or give --name (found: {others})"
            )
        self._inlet = pylsl.StreamInlet(found[0], processing_flags=pylsl.proc_clocksync)
        info = self._inlet.info(timeout)
        rate, count = info.nominal_srate(), info.channel_count()
        if rate <= 0 or info.channel_format() == pylsl.cf_string:
            raise BridgeError(f"{info.name()!r} is not numbers at a regular rate; give --name")

        def described(values: list[str | None] | None) -> list[str]:
            complete = values if values and len(values) == count else [None] * count
            return [(value or "").lower() for value in complete]

        channels = channel_names(info.get_channel_labels(), count)
        kinds = zip(channels, described(info.get_channel_types()), strict=True)
        auxiliary = [channel for channel, kind in kinds if kind in NOT_EEG]
        self.header = Header(info.name(), rate, channels, auxiliary)
        self._scales = [
            MICROVOLTS_PER.get(unit, 1.0) for unit in described(info.get_channel_units())
        ]
        self._counter = StampCounter(rate)
        self._markers = pylsl.StreamOutlet(
            pylsl.StreamInfo(
                MARKER_STREAM, "Markers", 1, pylsl.IRREGULAR_RATE, "string", MARKER_STREAM
            )
        )
        self._inlet.open_stream(timeout)
        # The first correction takes a moment, which would otherwise hold up the first samples.
        self._inlet.time_correction(timeout)

    def read(self) -> Samples | None:
        try:
            values, stamps = self._inlet.pull_chunk()
        except pylsl.util.LostError as error:
            raise BridgeError("the LSL stream is gone; start it and the bridge again") from error
        if not stamps:
            return None
        numbers = [self._counter.count(stamp) for stamp in stamps]
        return Samples(numbers, np.array(values, dtype=np.float64) * self._scales)

    def mark(self, label: str, sample: float | None) -> None:
        latest = self._counter
        if sample is None or latest.stamp is None:
            stamp = pylsl.local_clock()
        else:
            stamp = latest.stamp + (sample - latest.number) / latest.sample_rate
        self._markers.push_sample([label], stamp)

    def close(self) -> None:
        self._inlet.close_stream()
