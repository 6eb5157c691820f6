"""Any board that BrainFlow drives."""

from contextlib import suppress
from difflib import get_close_matches

from brainflow.board_shim import BoardIds, BoardShim, BrainFlowInputParams
from brainflow.exit_codes import BrainFlowError

from .amplifier import BridgeError, Header, Samples, channel_names

# The step and modulus of the packet counter. Other boards count in other ways, or not at all.
COUNTERS = {
    BoardIds.SYNTHETIC_BOARD: (1, 256),
    BoardIds.CYTON_BOARD: (1, 256),
    BoardIds.CYTON_DAISY_BOARD: (2, 256),
    BoardIds.UNICORN_BOARD: (1, 2**32),
}


class PacketCounter:
    """Numbers samples by a counter that wraps."""

    def __init__(self, step: int, modulus: int) -> None:
        self._step, self._modulus = step, modulus
        self._last: int | None = None
        self._number = -1

    def count(self, counter: float) -> int:
        ahead = 0 if self._last is None else (int(counter) - self._last) % self._modulus
        self._number += max(1, ahead // self._step)
        self._last = int(counter)
        return self._number


def find_board(name: str) -> tuple[str, int]:
    """A board's name and id, from either: `cyton-daisy` or `2`."""
    boards = {
        board.name.removesuffix("_BOARD").lower().replace("_", "-"): int(board)
        for board in BoardIds
    }
    for known, number in boards.items():
        if name.lower() in (known, str(number)):
            return known, number
    nearest = get_close_matches(name.lower(), boards) or boards
    raise BridgeError(f"BrainFlow has no board {name!r}; try {', '.join(nearest)}")


def input_params(settings: list[str]) -> BrainFlowInputParams:
    params = BrainFlowInputParams()
    for setting in settings:
        name, _, text = setting.partition("=")
        if name not in vars(params):
            raise BridgeError(
                f"there is no setting {name!r}; choose from {', '.join(vars(params))}"
            )
        try:
            setattr(params, name, type(getattr(params, name))(text))
        except ValueError as error:
            raise BridgeError(f"{name} is {text!r}; give a whole number") from error
    return params


class BoardAmplifier:
    def __init__(self, board: str, settings: list[str], record: str | None) -> None:
        name, number = find_board(board)
        BoardShim.disable_board_logger()
        try:
            self._board = BoardShim(number, input_params(settings))
            # Playback and streaming boards have the layout of the board that they stand for.
            layout_id = self._board.get_board_id()
            layout = BoardShim.get_board_descr(layout_id)
            self._rows = BoardShim.get_eeg_channels(layout_id)
            self._board.prepare_session()
            self._board.start_stream(streamer_params=f"file://{record}:w" if record else None)
        except BrainFlowError as error:
            raise BridgeError(
                f"cannot start {name} ({error}); check that it is on, and settings such as "
                "serial_port=/dev/ttyUSB0"
            ) from error

        channels = channel_names(layout.get("eeg_names", "").split(","), len(self._rows))
        simulated = layout_id == BoardIds.SYNTHETIC_BOARD
        self.header = Header(f"BrainFlow {name}", layout["sampling_rate"], channels, [], simulated)
        self._counter_row = layout.get("package_num_channel", 0)
        # Under a modulus of 1, every sample simply follows the last.
        self._counter = PacketCounter(*COUNTERS.get(layout_id, (1, 1)))

    def read(self) -> Samples | None:
        if self._board.get_board_data_count() == 0:
            return None
        rows = self._board.get_board_data()
        numbers = [self._counter.count(counter) for counter in rows[self._counter_row]]
        return Samples(numbers, rows[self._rows].T)

    def mark(self, label: str, sample: float | None) -> None:
        # BrainFlow takes only numbers other than 0, and puts them on its next sample.
        with suppress(ValueError, BrainFlowError):
            self._board.insert_marker(float(label))

    def close(self) -> None:
        self._board.release_session()
