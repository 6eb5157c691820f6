"""The command line."""

import argparse
import asyncio
import signal
import ssl
import sys
from contextlib import closing, suppress

from .amplifier import Amplifier, BridgeError
from .relay import Relay, origin_of, tls_context, url_host


def parse_arguments() -> argparse.Namespace:
    shared = argparse.ArgumentParser(add_help=False)
    shared.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    shared.add_argument("--port", type=int, default=8765, help="default: %(default)s")
    shared.add_argument(
        "--origin",
        action="append",
        default=[],
        help="a site that may connect besides localhost, such as https://example.org",
    )
    shared.add_argument(
        "--cert", metavar="FILE", help="a TLS certificate as PEM, with which to serve wss://"
    )
    shared.add_argument("--key", metavar="FILE", help="its private key, if that is another file")
    shared.add_argument(
        "--channels",
        type=lambda names: [name.strip() for name in names.split(",")],
        default=[],
        metavar="NAMES",
        help="where the first channels' electrodes are, such as O1,Oz,O2; an empty name is skipped",
    )

    parser = argparse.ArgumentParser(prog="ssvep-bridge", description="Relay EEG to a web page.")
    sources = parser.add_subparsers(dest="source", required=True)
    lsl = sources.add_parser("lsl", parents=[shared], help="a Lab Streaming Layer stream")
    lsl.add_argument("--name", help="default: the one stream of type EEG or EXG")
    lsl.add_argument("--type", help="the stream's type, in any case")
    lsl.add_argument("--source-id", metavar="ID", help="tells streams of one name apart")
    lsl.add_argument("--timeout", type=float, default=10, help="seconds to look for the stream")
    lsl.add_argument(
        "--markers",
        action="append",
        default=[],
        metavar="NAME",
        help="a marker stream to relay as events; default: all of them",
    )
    lsl.add_argument(
        "--ignore-stamps", action="store_true", help="time the EEG by its arrival, and find no loss"
    )
    board = sources.add_parser("brainflow", parents=[shared], help="a BrainFlow board")
    board.add_argument("board", help="a name or id: synthetic, cyton, cyton-daisy, unicorn...")
    board.add_argument("settings", nargs="*", help="BrainFlow's, such as serial_port=/dev/ttyUSB0")
    board.add_argument(
        "--config",
        action="append",
        default=[],
        metavar="COMMAND",
        help="sent to the board before it starts, such as /2 for a Cyton's analog pins",
    )
    board.add_argument(
        "--record", metavar="FILE", help="a new file for BrainFlow's CSV and markers"
    )
    return parser.parse_args()


def open_amplifier(arguments: argparse.Namespace) -> Amplifier:
    # Each loads a native library, and one that is missing must not stop the other.
    if arguments.source == "lsl":
        from .lsl import LslAmplifier

        return LslAmplifier(
            arguments.name,
            arguments.timeout,
            kind=arguments.type,
            source_id=arguments.source_id,
            electrodes=arguments.channels,
            marker_streams=arguments.markers,
            use_stamps=not arguments.ignore_stamps,
        )
    from .board import BoardAmplifier

    return BoardAmplifier(
        arguments.board, arguments.settings, arguments.record, arguments.config, arguments.channels
    )


async def run(
    amplifier: Amplifier,
    host: str,
    port: int,
    origins: list[str],
    tls: ssl.SSLContext | None = None,
) -> None:
    relay = Relay(amplifier)
    try:
        server = await relay.listen(host, port, origins, tls)
    except (OSError, OverflowError) as error:
        raise BridgeError(f"cannot listen on {host}:{port} ({error}); give --port") from error
    async with server:
        header = amplifier.header
        scheme = "wss" if tls else "ws"
        url = f"{scheme}://{url_host(host)}:{next(iter(server.sockets)).getsockname()[1]}"
        stream = f"{header.name} ({len(header.channels)} channels, {header.sample_rate:g} Hz)"
        print(f"Relaying {stream} at {url}", flush=True)
        pump = asyncio.ensure_future(relay.pump())
        # An exception from a signal is lost if it lands in a finaliser, as pylsl's inlets have.
        loop = asyncio.get_running_loop()
        signal.signal(signal.SIGTERM, lambda *_: loop.call_soon_threadsafe(pump.cancel))
        try:
            with suppress(asyncio.CancelledError):
                await pump
        finally:
            signal.signal(signal.SIGTERM, signal.default_int_handler)


def main() -> None:
    arguments = parse_arguments()
    # Being told to end is like Ctrl-C: the board is released, and the recording completed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        origins = [str(origin_of(address)) for address in arguments.origin]
        tls = tls_context(arguments.cert, arguments.key)
        with suppress(KeyboardInterrupt), closing(open_amplifier(arguments)) as amplifier:
            asyncio.run(run(amplifier, arguments.host, arguments.port, origins, tls))
    except BridgeError as error:
        sys.exit(f"error: {error}")
