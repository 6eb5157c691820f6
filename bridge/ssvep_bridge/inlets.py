"""Finding Lab Streaming Layer streams, and reading one."""

import socket
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pylsl
from numpy.typing import NDArray

from .amplifier import BridgeError
from .channels import EEG_TYPES, Channel

LSL_FAILURES = (pylsl.util.LostError, pylsl.util.TimeoutError, pylsl.util.InternalError)
ANSWER_SECONDS = 1.2
"""How long all senders on a network take to answer a search."""
OFFSET_ERROR = 0.1
"""Seconds. A larger offset belongs to another machine of the same name."""


def decoded(text: bytes) -> str:
    """Senders on Windows often write Latin-1, as in the unit µV."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("latin-1")


def text_of(read: Callable[..., str], *arguments: str) -> str:
    try:
        return read(*arguments)
    except UnicodeDecodeError as error:
        return decoded(bytes(error.object))


@dataclass(frozen=True)
class Stream:
    """A stream that has answered a search."""

    name: str
    kind: str
    source_id: str
    host: str
    uid: str
    rate: float
    is_text: bool
    info: Any = field(compare=False)

    @staticmethod
    def of(info: Any) -> "Stream":
        name, kind, source_id, host, uid = map(
            text_of, (info.name, info.type, info.source_id, info.hostname, info.uid)
        )
        is_text = info.channel_format() == pylsl.cf_string
        return Stream(name, kind, source_id, host, uid, info.nominal_srate(), is_text, info)

    @property
    def is_signal(self) -> bool:
        return self.rate > 0 and not self.is_text and self.info.channel_count() > 0

    def __str__(self) -> str:
        return (
            f'"{self.name}" (type "{self.kind}", source id "{self.source_id}", '
            f"{self.info.channel_count()} channels, {self.rate:g} Hz, on {self.host})"
        )


class Network:
    """Lists every stream, because LSL's own queries heed case and cannot hold an apostrophe."""

    def __init__(self) -> None:
        self._resolver = pylsl.ContinuousResolver()

    def streams(self) -> list[Stream]:
        return sorted(map(Stream.of, self._resolver.results()), key=str)


@dataclass(frozen=True)
class Wanted:
    """What the user has said about the stream of EEG."""

    name: str | None = None
    kind: str | None = None
    source_id: str | None = None

    def matches(self, stream: Stream) -> bool:
        if not (self.name or self.kind or self.source_id):
            return stream.kind.lower() in EEG_TYPES
        return (
            (self.name or stream.name) == stream.name
            and (self.kind or stream.kind).lower() == stream.kind.lower()
            and (self.source_id or stream.source_id) == stream.source_id
        )

    def find(self, network: Network, timeout: float) -> Stream:
        start = time.monotonic()
        while time.monotonic() - start < timeout and not self._candidates(network.streams()):
            time.sleep(0.05)
        time.sleep(ANSWER_SECONDS)
        streams = network.streams()
        match self._candidates(streams), list(filter(self.matches, streams)):
            case [only], _:
                return only
            case [], []:
                problem = f"no LSL stream has {self}; start it, or give --name. Found"
            case [], streams:
                problem = "the stream is not numbers at a regular rate; give another --name"
            case streams, _:
                problem = "several LSL streams fit; choose with --name, --type or --source-id"
        raise BridgeError(f"{problem}:" + ("".join(f"\n  {each}" for each in streams) or " none"))

    def _candidates(self, streams: list[Stream]) -> list[Stream]:
        signals = [stream for stream in streams if self.matches(stream) and stream.is_signal]
        # A headset may give its motion and pulse streams the name of its EEG.
        return [stream for stream in signals if stream.kind.lower() in EEG_TYPES] or signals

    def __str__(self) -> str:
        said = {"name": self.name, "type": self.kind, "source id": self.source_id}
        parts = [f"the {key} {value!r}" for key, value in said.items() if value]
        return " and ".join(parts) or "the type 'EEG'"


class Inlet:
    """One connection to a stream. Every method may raise one of `LSL_FAILURES`."""

    def __init__(self, stream: Stream, timeout: float) -> None:
        self.stream = stream
        self._is_local = stream.host == socket.gethostname()
        # LSL's own recovery needs an unchanged source id, and hides that the sender restarted.
        self._inlet = pylsl.StreamInlet(stream.info, recover=False, as_numpy=True)
        self._inlet.open_stream(timeout)

    def channels(self, timeout: float) -> list[Channel]:
        info = self._inlet.info(timeout)
        node, channels = info.desc().child("channels").child("channel"), []
        while not node.empty():
            fields = (text_of(node.child_value, key).strip() for key in ("label", "type", "unit"))
            channels.append(Channel(*fields))
            node = node.next_sibling("channel")
        count = info.channel_count()
        return channels if len(channels) == count else [Channel()] * count

    def clock_offset(self, timeout: float = 0) -> float:
        """What to add to a stamp to get this machine's time. Only the first call has to wait."""
        offset = float(self._inlet.time_correction(timeout))
        # On a busy machine LSL's estimate is milliseconds off, though there is only one clock.
        return 0.0 if self._is_local and abs(offset) < OFFSET_ERROR else offset

    def pull(self) -> tuple[NDArray[Any], list[float]]:
        """The samples that have arrived, and their stamps on the sender's clock."""
        values, stamps = self._inlet.pull_chunk()
        return values, np.nan_to_num(stamps, posinf=0, neginf=0).tolist()

    def close(self) -> None:
        self._inlet.close_stream()
