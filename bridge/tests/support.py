"""The bridge as a process, and a page's end of its socket."""

import json
import signal
import ssl
import struct
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from websockets.sync.client import ClientConnection, connect

COMMAND = [sys.executable, "-m", "ssvep_bridge"]
PATIENCE = 30


class Page:
    def __init__(self, socket: ClientConnection) -> None:
        self.socket = socket
        self.header: dict[str, Any] = json.loads(socket.recv(PATIENCE))
        self.numbers: list[int] = []
        self.samples: list[list[float]] = []
        self.messages: list[dict[str, Any]] = []

    def mark(self, label: str, sample: float | None = None) -> None:
        self.socket.send(json.dumps({"type": "marker", "label": label, "sample": sample}))

    def said(self, kind: str) -> list[dict[str, Any]]:
        return [message for message in self.messages if message["type"] == kind]

    def receive(self, count: int) -> None:
        self.until(lambda: len(self.numbers) >= count)

    def until(self, done: Callable[[], object]) -> None:
        deadline = time.monotonic() + PATIENCE
        while not done():
            frame = self.socket.recv(deadline - time.monotonic())
            if isinstance(frame, str):
                self.messages.append(json.loads(frame))
                continue
            kind, first = struct.unpack_from("<Id", frame)
            assert kind == 1
            rows = np.frombuffer(frame, "<f4", offset=12).reshape(-1, len(self.header["channels"]))
            self.numbers += range(int(first), int(first) + len(rows))
            self.samples += rows.tolist()


@contextmanager
def bridge(
    *arguments: str, end: signal.Signals = signal.SIGINT, tls: ssl.SSLContext | None = None
) -> Iterator[Page]:
    command = [*COMMAND, *arguments, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            url = process.stdout.readline().split()[-1]
            assert url.startswith("wss://127.0.0.1:" if tls else "ws://127.0.0.1:")
            with connect(url, ssl=tls, proxy=None, max_queue=None) as socket:
                yield Page(socket)
        finally:
            process.send_signal(end)
            try:
                process.wait(PATIENCE)
            finally:
                process.kill()
    assert process.returncode == 0


def refusal(*arguments: str) -> str:
    """What the bridge says when it refuses to start."""
    command = [*COMMAND, *arguments, "--port", "0"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert result.returncode == 1
    assert "Traceback" not in result.stderr
    return result.stderr
