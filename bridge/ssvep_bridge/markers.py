"""The LSL marker streams of other programs, whenever they come and go."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import pylsl

from .amplifier import report
from .inlets import LSL_FAILURES, Inlet, Network, Stream, decoded
from .repeating import Repeating

MARKER_STREAM = "ssvep-wasm markers"
"""The stream in which the bridge publishes the pages' markers."""
MARKER_TYPES = re.compile(r"marker|event|trigger|stim|annotation", re.IGNORECASE)
CONNECT_SECONDS = 2


class Marker(NamedTuple):
    label: str
    stamp: float
    """On this machine's LSL clock, if the sender used its own."""
    arrival: float


def label_of(sample: Sequence[Any]) -> str:
    def text(value: Any) -> str:
        return decoded(value) if isinstance(value, bytes) else str(value).removesuffix(".0")

    return ",".join(map(text, sample))


class MarkerInlet(Inlet):
    _previous = ""

    def markers(self) -> Iterator[Marker]:
        try:
            offset = self.clock_offset()
        except pylsl.util.TimeoutError:
            return  # The markers wait in the inlet until the offset is known.
        for sample, stamp in zip(*self.pull(), strict=True):
            label = label_of(sample)
            # Numbers at a regular rate are a trigger line, which marks by changing from its level.
            is_level = self.stream.is_signal and (label == self._previous or not sample.any())
            self._previous = label
            if label and not is_level:
                yield Marker(label, stamp + offset, pylsl.local_clock())


class MarkerStreams:
    def __init__(self, network: Network, names: Sequence[str]) -> None:
        self._network, self._names = network, names
        self._inlets: dict[str, MarkerInlet] = {}
        self._search = Repeating(self._join_new, pause=0.1)

    def read(self) -> list[Marker]:
        markers: list[Marker] = []
        for uid, inlet in self._inlets.copy().items():
            try:
                markers += inlet.markers()
            except LSL_FAILURES:
                del self._inlets[uid]
        return markers

    def close(self) -> None:
        self._search.stop()
        self._inlets.clear()

    def _is_wanted(self, stream: Stream) -> bool:
        if self._names:
            return stream.name in self._names
        is_markers = MARKER_TYPES.search(stream.kind) or (stream.is_text and stream.rate == 0)
        return bool(is_markers) and stream.source_id != MARKER_STREAM

    def _join_new(self) -> bool:
        for stream in filter(self._is_wanted, self._network.streams()):
            if stream.uid not in self._inlets:
                with suppress(*LSL_FAILURES):
                    self._inlets[stream.uid] = MarkerInlet(stream, CONNECT_SECONDS)
                    report(f"Relaying the markers of {stream}")
        return False
