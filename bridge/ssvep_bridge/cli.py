"""The command line."""

import argparse
import asyncio
import sys
from contextlib import closing, suppress

from .amplifier import Amplifier, BridgeError
from .relay import Relay


def parse_arguments() -> argparse.Namespace:
    server = argparse.ArgumentParser(add_help=False)
    server.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    server.add_argument("--port", type=int, default=8765, help="default: %(default)s")
    server.add_argument(
        "--origin",
        action="append",
        default=[],
        help="a site that may connect besides localhost, such as https://example.org",
    )

    parser = argparse.ArgumentParser(prog="ssvep-bridge", description="Relay EEG to a web page.")
    sources = parser.add_subparsers(dest="source", required=True)
    lsl = sources.add_parser("lsl", parents=[server], help="a Lab Streaming Layer stream")
    lsl.add_argument("--name", help="default: the first stream of type EEG")
    lsl.add_argument("--timeout", type=float, default=10, help="seconds to look for the stream")
    board = sources.add_parser("brainflow", parents=[server], help="a BrainFlow board")
    board.add_argument("board", help="a name or id: synthetic, cyton, cyton-daisy, unicorn...")
    board.add_argument("settings", nargs="*", help="BrainFlow's, such as serial_port=/dev/ttyUSB0")
    board.add_argument("--record", metavar="FILE", help="also write BrainFlow's CSV, with markers")
    return parser.parse_args()


def open_amplifier(arguments: argparse.Namespace) -> Amplifier:
    # Each loads a native library, and one that is missing must not stop the other.
    if arguments.source == "lsl":
        from .lsl import LslAmplifier

        return LslAmplifier(arguments.name, arguments.timeout)
    from .board import BoardAmplifier

    return BoardAmplifier(arguments.board, arguments.settings, arguments.record)


async def run(amplifier: Amplifier, host: str, port: int, origins: list[str]) -> None:
    relay = Relay(amplifier)
    try:
        server = await relay.listen(host, port, origins)
    except (OSError, OverflowError) as error:
        raise BridgeError(f"cannot listen on {host}:{port} ({error}); give --port") from error
    async with server:
        header = amplifier.header
        url = f"ws://{host}:{next(iter(server.sockets)).getsockname()[1]}"
        stream = f"{header.name} ({len(header.channels)} channels, {header.sample_rate:g} Hz)"
        print(f"Relaying {stream} at {url}", flush=True)
        await relay.pump()


def main() -> None:
    arguments = parse_arguments()
    try:
        with suppress(KeyboardInterrupt), closing(open_amplifier(arguments)) as amplifier:
            asyncio.run(run(amplifier, arguments.host, arguments.port, arguments.origin))
    except BridgeError as error:
        sys.exit(f"error: {error}")
