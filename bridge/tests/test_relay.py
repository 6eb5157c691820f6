"""The server's guards, on real sockets."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager

import numpy as np
import pytest
from websockets import ConnectionClosedError, InvalidStatus, Origin
from websockets.asyncio.client import connect

from ssvep_bridge.amplifier import Header, Samples
from ssvep_bridge.relay import LARGEST_MESSAGE, MOST_CLIENTS, Relay


class Firehose:
    """Sends one frame of 256 kB for each that is asked for."""

    header = Header("Firehose", 250, ["Oz"])
    wanted = 0

    def read(self) -> Samples | None:
        if not self.wanted:
            return None
        self.wanted -= 1
        return Samples(list(range(1 << 16)), np.zeros((1 << 16, 1)))

    def mark(self, label: str, sample: float | None) -> None: ...

    def close(self) -> None: ...


@asynccontextmanager
async def serving(amplifier: Firehose) -> AsyncIterator[str]:
    relay = Relay(amplifier)
    server = await relay.listen("127.0.0.1", 0, ["https://Lab.example:443/demo/"])
    async with asyncio.timeout(60), server:
        pump = asyncio.create_task(relay.pump())
        yield f"ws://127.0.0.1:{next(iter(server.sockets)).getsockname()[1]}"
        pump.cancel()


@pytest.mark.parametrize(
    ("origin", "status"),
    [
        ("http://localhost:8080", 101),
        ("https://lab.example", 101),
        ("https://other.example", 403),
        ("http://localhost.other.example", 403),
        ("null", 403),
    ],
)
def test_only_local_and_named_origins_are_admitted(origin: str, status: int) -> None:
    async def attempt() -> int:
        async with serving(Firehose()) as url:
            try:
                async with connect(url, origin=Origin(origin), proxy=None):
                    return 101
            except InvalidStatus as refusal:
                return refusal.response.status_code

    assert asyncio.run(attempt()) == status


def test_clients_and_messages_are_capped() -> None:
    async def crowd() -> None:
        async with serving(Firehose()) as url, AsyncExitStack() as pages:
            for _ in range(MOST_CLIENTS):
                page = await pages.enter_async_context(connect(url, proxy=None))
                await page.recv()
            with pytest.raises(InvalidStatus, match="503"):
                await connect(url, proxy=None)
            await page.send("x" * (LARGEST_MESSAGE + 1))
            with pytest.raises(ConnectionClosedError, match="1009"):
                await page.recv()

    asyncio.run(crowd())


def test_a_client_that_cannot_keep_up_is_dropped_and_the_others_go_on() -> None:
    async def race() -> None:
        amplifier = Firehose()
        async with (
            serving(amplifier) as url,
            connect(url, proxy=None) as quick,
            connect(url, proxy=None, max_queue=1) as slow,
        ):
            await quick.recv()
            for _ in range(200):
                amplifier.wanted = 1
                assert len(await quick.recv()) == 12 + (4 << 16)
            with pytest.raises(ConnectionClosedError):
                async for _frame in slow:
                    pass

    asyncio.run(race())
