"""Being told to end."""

import asyncio
import signal

from ssvep_bridge.amplifier import Header, Samples
from ssvep_bridge.cli import run


class Inlet:
    def __del__(self) -> None:
        signal.raise_signal(signal.SIGTERM)


class Finalising:
    """Is told to end while it lets go of an inlet."""

    header = Header("Finalising", 250, ["Oz"])
    reads = 0

    def read(self) -> Samples | None:
        self.reads += 1
        assert self.reads < 50, "the bridge went on"
        if self.reads == 1:
            Inlet()
        return None

    def mark(self, label: str, sample: float | None) -> None: ...

    def close(self) -> None: ...


def test_a_signal_inside_a_finaliser_ends_the_bridge() -> None:
    amplifier = Finalising()
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        asyncio.run(run(amplifier, "127.0.0.1", 0, []))
    finally:
        signal.signal(signal.SIGTERM, previous)
    assert 0 < amplifier.reads < 50
