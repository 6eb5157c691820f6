"""A Lab Streaming Layer stream, with markers in both directions."""

from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial

import numpy as np
import pylsl

from .amplifier import BridgeError, Event, Header, Samples, Stamp, report
from .channels import MissingValues, channel_names, which_are_eeg, with_electrodes
from .inlets import LSL_FAILURES, Inlet, Network, Stream, Wanted
from .markers import MARKER_STREAM, Marker, MarkerStreams
from .repeating import Repeating
from .stamps import SampleClock, StampCounter

# Durations are in seconds.
SILENCE = 3
"""After this long without samples, a restarted sender may take the place of the old one."""
CONNECT_SECONDS = 5
SAME_CLOCK = 30
"""Stamps further apart than this come from different clocks, such as LSL's and Unix time."""


class Connection:
    """One run of a sender. Its sample numbers start at 0."""

    def __init__(self, stream: Stream, electrodes: Sequence[str], use_stamps: bool) -> None:
        self.inlet = Inlet(stream, CONNECT_SECONDS)
        channels = self.inlet.channels(CONNECT_SECONDS)
        self._offset = self.inlet.clock_offset(CONNECT_SECONDS)
        names = channel_names([channel.label for channel in channels], len(channels))
        auxiliary = [n for n, eeg in zip(names, which_are_eeg(channels), strict=True) if not eeg]
        self.header = with_electrodes(
            Header(stream.name, stream.rate, names, auxiliary), electrodes
        )
        self._scales = [
            channel.microvolts_per_unit(name not in self.header.auxiliary)
            for channel, name in zip(channels, self.header.channels, strict=True)
        ]
        self._missing = MissingValues(self.header)
        self._use_stamps = use_stamps
        self._counter = StampCounter(stream.rate)
        self._arrivals = SampleClock(stream.rate)
        self._unnumbered = np.empty((0, len(channels)))
        self._times: list[tuple[float, float]] = []
        """The stamp and the arrival of each unnumbered sample."""
        self.latest: int | None = None
        self.heard: float = pylsl.local_clock()

    def read(self) -> Samples:
        self._offset = self.inlet.clock_offset()
        values, stamps = self.inlet.pull()
        now = pylsl.local_clock()
        if stamps:
            self.heard = now
            self._unnumbered = np.vstack([self._unnumbered, values * np.array(self._scales)])
            self._times += [(stamp, now) for stamp in stamps]
        for stamp in stamps:
            # Equal stamps never show a loss.
            self._counter.count(stamp if self._use_stamps else 0, now)

        numbers = self._counter.take(now)
        values, self._unnumbered = np.split(self._unnumbered, [len(numbers)])
        times, self._times = self._times[: len(numbers)], self._times[len(numbers) :]
        if not numbers:
            return Samples(numbers, values)
        for number, (_, arrival) in zip(numbers, times, strict=True):
            self._arrivals.observe(number, arrival)
        self.latest = numbers[-1]
        samples = self._missing.mend(numbers, values)
        if not self._use_stamps or abs(now - times[-1][0] - self._offset) >= SAME_CLOCK:
            return samples
        # Each arrival keeps its own stamp. Were those that waited here passed on as one, a page
        # would see only the stamps that happen to be early.
        last_of = {arrival: (n, stamp) for n, (stamp, arrival) in zip(numbers, times, strict=True)}
        sent = pylsl.local_clock()
        carried = [Stamp(n, stamp + self._offset, sent) for n, stamp in last_of.values()]
        return replace(samples, stamps=carried)

    def stamp_of(self, sample: float) -> float:
        if self._use_stamps:
            return self._counter.clock.time_of(sample) + self._offset
        return self._arrivals.time_of(sample)

    def sample_at(self, marker: Marker) -> float:
        if self._use_stamps and abs(marker.stamp - self.stamp_of(self.latest or 0)) < SAME_CLOCK:
            return self._counter.clock.number_at(marker.stamp - self._offset)
        is_local = abs(marker.stamp - marker.arrival) < SAME_CLOCK
        return self._arrivals.number_at(marker.stamp if is_local else marker.arrival)


class LslAmplifier:
    def __init__(
        self,
        name: str | None,
        timeout: float,
        *,
        kind: str | None = None,
        source_id: str | None = None,
        electrodes: Sequence[str] = (),
        marker_streams: Sequence[str] = (),
        use_stamps: bool = True,
    ) -> None:
        self._wanted, self._network = Wanted(name, kind, source_id), Network()
        self._connect = partial(Connection, electrodes=electrodes, use_stamps=use_stamps)
        self._markers = MarkerStreams(self._network, marker_streams)
        with ExitStack() as on_failure:
            on_failure.callback(self._markers.close)
            self._stream = self._wanted.find(self._network, timeout)
            try:
                connection = self._connect(self._stream)
            except LSL_FAILURES as error:
                raise BridgeError(
                    f"the LSL stream {self._stream} does not answer; check that its program is "
                    "running, and that no firewall blocks ports 16571 to 16604"
                ) from error
            on_failure.pop_all()
        self.header = connection.header
        self._connection: Connection | None = connection
        self._search: Repeating | None = None
        self._successor: Connection | None = None
        self._unplaced: list[Marker] = []
        self._outlet = pylsl.StreamOutlet(
            pylsl.StreamInfo(
                MARKER_STREAM, "Markers", 1, pylsl.IRREGULAR_RATE, "string", MARKER_STREAM
            )
        )

    def read(self) -> Samples | None:
        self._unplaced += self._markers.read()
        self._recover()
        connection = self._connection
        if not connection:
            self._unplaced.clear()
            return None
        try:
            samples = connection.read()
        except LSL_FAILURES:
            report(f'The LSL stream "{self._stream.name}" is gone; waiting for it to come back')
            self._connection = None
            return None
        if connection.latest is None:
            now = pylsl.local_clock()
            self._unplaced = [each for each in self._unplaced if now - each.arrival < SILENCE]
            return None
        events = [Event(connection.sample_at(each), each.label) for each in self._unplaced]
        self._unplaced.clear()
        return replace(samples, events=events) if samples.numbers or events else None

    def mark(self, label: str, sample: float | None) -> None:
        connection = self._connection
        if sample is None or not connection or connection.latest is None:
            self._outlet.push_sample([label], pylsl.local_clock())
        else:
            self._outlet.push_sample([label], connection.stamp_of(sample))

    def close(self) -> None:
        self._markers.close()
        if self._search:
            self._search.stop()
        if self._connection:
            self._connection.inlet.close()

    def _needs_successor(self) -> bool:
        connection = self._connection
        return not connection or pylsl.local_clock() - connection.heard > SILENCE

    def _recover(self) -> None:
        if self._search and self._search.running:
            return
        if self._successor:
            self._connection, self._successor = self._successor, None
            self._stream, self.header = self._connection.inlet.stream, self._connection.header
            report(f"The LSL stream {self._stream} is back")
        elif self._needs_successor():
            bystanders = self._network.streams()
            self._search = Repeating(lambda: self._find_successor(bystanders), pause=0.2)

    def _find_successor(self, bystanders: list[Stream]) -> bool:
        old = self._stream
        for stream in self._network.streams():
            is_alike = (stream.name, stream.kind) == (old.name, old.kind) and stream.is_signal
            # Many senders make up a new source id at each start. One that was already running
            # beside the old stream is someone else's amplifier.
            is_same_device = (old.source_id and stream.source_id == old.source_id) or (
                stream.host == old.host and (stream == old or stream not in bystanders)
            )
            is_open = stream == old and self._connection
            if is_alike and is_same_device and self._wanted.matches(stream) and not is_open:
                with suppress(BridgeError, *LSL_FAILURES):
                    self._successor = self._connect(stream)
                    return True
        return not self._needs_successor()
