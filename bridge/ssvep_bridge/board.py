"""Any board that BrainFlow drives."""

import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import numpy as np
from brainflow.board_shim import BoardIds, BoardShim, BrainFlowInputParams
from brainflow.exit_codes import BrainFlowError
from numpy.typing import NDArray

from .amplifier import BridgeError, Header, Samples, report
from .channels import MissingValues, channel_names, with_electrodes
from .counters import Counter, GanglionCounter, MuseCounter, PacketCounter
from .recorder import Recorder
from .repeating import Repeating

SILENCE = 5
"""Seconds without samples after which the board is started again."""
PLACEHOLDER_NAMES = "Fp1,Fp2,C3,C4,P7,P8,O1,O2"
"""What BrainFlow calls the inputs of boards whose electrodes go wherever the user puts them."""
GANGLIONS = ("ganglion", "ganglion-native")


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


def input_params(board: str, settings: list[str]) -> BrainFlowInputParams:
    params = BrainFlowInputParams()
    if board in GANGLIONS:
        # BrainFlow otherwise assumes firmware 3, and makes garbage of firmware 2 without an error.
        params.other_info = "fw:auto"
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


def counter_of(board: str) -> Counter:
    match board:
        case "synthetic" | "cyton":
            return PacketCounter(1, 256)
        case "cyton-daisy":
            return PacketCounter(2, 256)
        case "unicorn":
            return PacketCounter(1, 2**32)
        case _ if board in GANGLIONS:
            return GanglionCounter()
        case "muse-s-athena":
            return MuseCounter(256)
        case _ if board.startswith("muse"):
            return MuseCounter(2**16)
    # Other boards count in other ways. Under a modulus of 1, every sample follows the last.
    return PacketCounter(1, 1)


def rows_of(board: str, layout: dict[str, Any]) -> tuple[dict[str, int], dict[str, int]]:
    """The rows of EEG and the auxiliary rows, by name."""
    labels, rows = layout.get("eeg_names", ""), layout.get("eeg_channels")
    if not rows:
        raise BridgeError(f"BrainFlow's {board} has no EEG channels")
    names = channel_names(None if PLACEHOLDER_NAMES in labels else labels.split(","), len(rows))
    eeg = dict(zip(names, rows, strict=True))
    spare = layout.get("other_channels", []) if board.startswith("muse") else []
    if len(spare) == 1:
        return {**eeg, "AUX": spare[0]}, {}
    pins = {f"A{pin}": row for pin, row in enumerate(layout.get("analog_channels", []), 5)}
    return eeg, pins | {f"AUX{number}": row for number, row in enumerate(spare, 1)}


@contextmanager
def explained(failure: str, advice: str) -> Iterator[None]:
    try:
        yield
    except BrainFlowError as error:
        raise BridgeError(f"{failure} ({error}); {advice}") from error


class BoardAmplifier:
    def __init__(
        self,
        board: str,
        settings: list[str],
        record: str | None,
        commands: Sequence[str] = (),
        electrodes: Sequence[str] = (),
    ) -> None:
        self._name, number = find_board(board)
        self._commands = commands
        BoardShim.disable_board_logger()
        with explained(f"cannot start {self._name}", "give its master_board, such as 0"):
            self._board = BoardShim(number, input_params(self._name, settings))
            # Playback and streaming boards have the layout of the board that they stand for.
            self._model, layout_id = find_board(str(self._board.get_board_id()))
            layout = BoardShim.get_board_descr(layout_id)

        eeg, auxiliary = rows_of(self._model, layout)
        rate, simulated = layout["sampling_rate"], self._model == "synthetic"
        header = Header(
            f"BrainFlow {self._name}", rate, [*eeg, *auxiliary], [*auxiliary], simulated
        )
        self.header = with_electrodes(header, electrodes)
        self._rows = [*eeg.values(), *auxiliary.values()]
        self._counter_row = layout.get("package_num_channel", 0)
        self._heard = time.monotonic()
        self._restart: Repeating | None = None
        self._recorder = Recorder(Path(record), layout["marker_channel"]) if record else None
        with ExitStack() as on_failure:
            on_failure.callback(self.close)
            self._start()
            on_failure.pop_all()

    def read(self) -> Samples | None:
        if self._restart and self._restart.running:
            return None
        if self._board.get_board_data_count() == 0:
            # A file that has ended is silent for good.
            if time.monotonic() - self._heard > SILENCE and self._name != "playback-file":
                report(f"{self.header.name} has fallen silent; starting it again")
                if self._recorder:
                    self._recorder.flush()
                self._restart = Repeating(self._start_again, pause=1)
            return None
        self._heard = time.monotonic()
        rows = self._board.get_board_data().T
        numbers = [self._counter.count(each) for each in np.nan_to_num(rows[:, self._counter_row])]
        if self._recorder:
            self._recorder.add(numbers, rows, self.header.sample_rate)
        values = rows[:, self._rows]
        if isinstance(self._counter, GanglionCounter):
            numbers, values = self._fill_single_gaps(numbers, values)
        return self._missing.mend(numbers, values)

    def mark(self, label: str, sample: float | None) -> None:
        if self._recorder:
            self._recorder.mark(label, sample)

    def close(self) -> None:
        if self._restart:
            self._restart.stop()
        self._release()
        if self._recorder:
            self._recorder.close()

    def _start(self) -> None:
        advice = "check that it is on, and settings such as serial_port=/dev/ttyUSB0"
        with explained(f"cannot start {self._name}", advice):
            self._board.prepare_session()
            for command in self._commands:
                self._configure(command)
            # A command may have changed it.
            rate = int(self._board.get_board_sampling_rate())
            self._board.start_stream()
        self.header = replace(self.header, sample_rate=rate)
        self._missing = MissingValues(self.header)
        self._counter = counter_of(self._model)
        self._previous: tuple[int, NDArray[np.float64]] | None = None
        self._heard = time.monotonic()

    def _configure(self, command: str) -> None:
        # A board that was still streaming puts bytes into its reply that are not text.
        with (
            explained(f"{self._name} refused --config {command!r}", "see the board's manual"),
            suppress(UnicodeDecodeError),
        ):
            if reply := self._board.config_board(command):
                report(f"{command}: {reply}")

    def _start_again(self) -> bool:
        self._release()
        try:
            self._start()
        except BridgeError:
            return False
        report(f"{self.header.name} is back")
        return True

    def _release(self) -> None:
        with suppress(BrainFlowError):
            self._board.release_session()

    def _fill_single_gaps(
        self, numbers: list[int], values: NDArray[np.float64]
    ) -> tuple[list[int], NDArray[np.float64]]:
        """The sample that a Ganglion leaves out every second would otherwise spoil every trial."""
        filled = {}
        for number, sample in zip(numbers, values, strict=True):
            if self._previous and self._previous[0] == number - 2:
                filled[number - 1] = (self._previous[1] + sample) / 2
            filled[number] = sample
            self._previous = (number, sample)
        return list(filled), np.array(list(filled.values()))
