"""A stand-in Cyton. As a program, it prints its port and reads frequencies to look at."""

import math
import os
import random
import select
import sys
import time
from threading import Thread

RATE = 250
COUNTS_PER_MICROVOLT = 24 * (2**23 - 1) / 4.5e6


class Cyton:
    """Enough of the board for BrainFlow's driver, behind a pseudo-terminal."""

    def __init__(self) -> None:
        self._line, self._far_end = os.openpty()
        self.port = os.ttyname(self._far_end)
        self.streaming = self._analog = self._closed = False
        self.flicker = 0.0
        """The frequency in Hz that its wearer looks at, or 0."""
        self._thread = Thread(target=self._run)
        self._thread.start()

    def close(self) -> None:
        self._closed = True
        self._thread.join()
        os.close(self._line)
        os.close(self._far_end)

    def _run(self) -> None:
        counter, due = 0, time.monotonic()
        while not self._closed:
            if select.select([self._line], [], [], 0.004)[0]:
                self._obey(os.read(self._line, 64))
            if not self.streaming:
                due = time.monotonic()
            while self.streaming and due < time.monotonic():
                os.write(self._line, self._packet(counter))
                counter, due = counter + 1, due + 1 / RATE

    def _packet(self, counter: int) -> bytes:
        response = 5 * math.sin(2 * math.pi * self.flicker * counter / RATE)
        counts = [round(COUNTS_PER_MICROVOLT * random.gauss(response, 5)) for _ in range(8)]
        channels = b"".join(count.to_bytes(3, signed=True) for count in counts)
        pins = b"\0\0\x01\x02\0\0\xc1" if self._analog else b"\0\0\0\0\0\0\xc0"
        return bytes([0xA0, counter % 256]) + channels + pins

    def _obey(self, commands: bytes) -> None:
        if b"s" in commands or b"b" in commands:
            self.streaming = commands.endswith(b"b")
        if b"v" in commands or b"/2" in commands:
            self._analog = b"/2" in commands
        if commands.strip(b"sb"):
            os.write(self._line, b"Success$$$")


if __name__ == "__main__":
    board = Cyton()
    print(board.port, flush=True)
    for line in sys.stdin:
        board.flicker = float(line)
    board.close()
