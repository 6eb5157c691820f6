"""Serves one amplifier to several pages."""

import asyncio
import json
import math
import re
import ssl
from collections.abc import Sequence
from contextlib import suppress
from http import HTTPStatus
from urllib.parse import urlsplit

from websockets import ConnectionClosed, Origin, Request, Response
from websockets.asyncio.server import Server, ServerConnection, broadcast, serve

from .amplifier import Amplifier, BridgeError

MOST_CLIENTS = 16
LARGEST_MESSAGE = 4096
"""Bytes. Pages send only markers."""
MOST_BACKLOG = 4 << 20
"""A client with this many bytes unsent cannot keep up."""
POLL_SECONDS = 0.002
LOOPBACK_ORIGIN = re.compile(r"https?://(localhost|127\.0\.0\.1|\[::1\])(:\d+)?")
DEFAULT_PORTS = {"http": 80, "https": 443}


def origin_of(address: str) -> Origin:
    """What a browser sends for a page at `address`: lower case, without path or default port."""
    if address == "null":
        return Origin(address)
    with suppress(ValueError):
        url = urlsplit(address.strip())
        if url.scheme and url.hostname:
            host = url_host(url.hostname.encode("idna").decode())
            port = "" if url.port in (None, DEFAULT_PORTS.get(url.scheme)) else f":{url.port}"
            return Origin(f"{url.scheme}://{host}{port}")
    raise BridgeError(f"--origin is {address!r}; give a site such as https://example.org")


def url_host(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def tls_context(certificate: str | None, key: str | None) -> ssl.SSLContext | None:
    """What serves `wss`, if there is a certificate."""
    if not certificate:
        if key:
            raise BridgeError("--key needs its certificate; give --cert too")
        return None
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        context.load_cert_chain(certificate, key)
    except OSError as error:
        files = f"{certificate} with {key}" if key else certificate
        raise BridgeError(
            f"cannot serve TLS from {files} ({error}); give --cert a certificate and --key its "
            "private key, both as PEM"
        ) from error
    return context


class Relay:
    def __init__(self, amplifier: Amplifier) -> None:
        self._amplifier = amplifier
        self._clients: set[ServerConnection] = set()

    async def listen(
        self, host: str, port: int, origins: Sequence[str] = (), tls: ssl.SSLContext | None = None
    ) -> Server:
        """A server, to be entered with `async with`."""
        return await serve(
            self._attend,
            host,
            port,
            # Any site can make a browser try a local socket. Programs send no origin.
            origins=[LOOPBACK_ORIGIN, None, *map(origin_of, origins)],
            process_request=self._refuse_a_crowd,
            max_size=LARGEST_MESSAGE,
            ssl=tls,
            compression=None,
            close_timeout=1,
        )

    async def pump(self) -> None:
        """Sends every sample to every client, and never waits for one of them."""
        header = self._amplifier.header
        while True:
            samples = self._amplifier.read()
            if self._amplifier.header != header:
                header = self._amplifier.header
                broadcast(self._clients, header.frame())
            if samples:
                for client in list(self._clients):
                    if client.transport.get_write_buffer_size() > MOST_BACKLOG:
                        self._clients.remove(client)
                        client.transport.abort()
                for frame in samples.frames():
                    broadcast(self._clients, frame)
            await asyncio.sleep(POLL_SECONDS)

    def _refuse_a_crowd(self, client: ServerConnection, _: Request) -> Response | None:
        if len(self._clients) < MOST_CLIENTS:
            return None
        return client.respond(HTTPStatus.SERVICE_UNAVAILABLE, "too many clients\n")

    async def _attend(self, client: ServerConnection) -> None:
        with suppress(ConnectionClosed):
            await client.send(self._amplifier.header.frame())
            self._clients.add(client)
            async for frame in client:
                self._hear(frame)
        self._clients.discard(client)

    def _hear(self, frame: str | bytes) -> None:
        with suppress(ValueError, OverflowError, RecursionError):
            match json.loads(frame):
                case {"type": "marker", "label": str(label), "sample": int(at) | float(at)}:
                    self._amplifier.mark(label, at if math.isfinite(at) else None)
                case {"type": "marker", "label": str(label)}:
                    self._amplifier.mark(label, None)
