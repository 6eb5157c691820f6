"""BrainFlow's CSV with the page's markers on their samples, and a table of their labels."""

import csv
import math
import re
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .amplifier import BridgeError

HOLD_SECONDS = 3
"""Rows wait this long before they are written, so that a marker can still reach its sample."""
TRIAL_CODES = {"onset": 1000, "selected": 2000}


def marker_code(label: str) -> float:
    """The marker column holds only numbers, and 0 where there is none."""
    if trial := re.fullmatch(r"(onset|selected) (\d{1,3})", label):
        return TRIAL_CODES[trial[1]] + int(trial[2])
    if label == "onset":
        return 999
    if label.startswith("spoiled"):
        return -1
    with suppress(ValueError):
        if math.isfinite(number := float(label)):
            return number
    return 0


class Recorder:
    def __init__(self, path: Path, marker_column: int) -> None:
        self._paths = [path, path.with_name(f"{path.stem}.markers.tsv")]
        for taken in filter(Path.exists, self._paths):
            raise BridgeError(f"{taken} exists already; give --record another name")
        with self._writing():
            self._files = [each.open("x", encoding="utf-8", newline="") for each in self._paths]
        self._labels = csv.writer(self._files[1], delimiter="\t", lineterminator="\n")
        self._labels.writerow(["row", "label"])
        self._marker_column = marker_column
        self._numbers: list[int] = []
        self._rows: list[NDArray[np.float64]] = []
        self._markers: list[tuple[int, str]] = []
        self._written = 0

    def add(self, numbers: list[int], rows: NDArray[np.float64], sample_rate: float) -> None:
        hold = round(HOLD_SECONDS * sample_rate)
        self._numbers += numbers
        self._rows += list(rows.copy())
        if len(self._rows) > 1.25 * hold:
            self._write(len(self._rows) - hold)

    def mark(self, label: str, sample: float | None) -> None:
        following = self._numbers[-1] + 1 if self._numbers else 0
        # Text that a page has cut in the middle of a character cannot be encoded.
        label = label.encode(errors="replace").decode()
        self._markers.append((following if sample is None else round(sample), label))

    def flush(self) -> None:
        """Writes everything, for when the sample numbers end or start again."""
        self._write(len(self._rows), last=True)

    def close(self) -> None:
        self.flush()
        with self._writing():
            for file, path in zip(self._files, self._paths, strict=True):
                file.close()
                # A start that failed must not take the name from the next.
                if self._written == 0:
                    path.unlink()

    def _write(self, count: int, last: bool = False) -> None:
        due = sorted(
            (marker for marker in self._markers if last or marker[0] <= self._numbers[count - 1]),
            key=lambda marker: marker[0],
        )
        self._markers = [marker for marker in self._markers if marker not in due]
        with self._writing():
            for number, label in due:
                self._place(number, label)
            if count:
                np.savetxt(self._files[0], self._rows[:count], fmt="%f", delimiter="\t")
            for file in self._files:
                file.flush()
        self._written += count
        del self._rows[:count], self._numbers[:count]

    def _place(self, number: int, label: str) -> None:
        row = bisect_left(self._numbers, number)
        # The table also has the rows of markers that are too old or too new for the column.
        nearest = min(row, len(self._numbers) - 1)
        outside = number - self._numbers[nearest] if self._numbers else 0
        if 0 < row < len(self._numbers):
            outside = 0
        self._labels.writerow([self._written + max(nearest, 0) + outside, label])
        free = (each for each in self._rows[row:] if each[self._marker_column] == 0)
        if outside == 0 and (values := next(free, None)) is not None:
            values[self._marker_column] = marker_code(label)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise BridgeError(f"cannot record to {self._paths[0]} ({error.strerror})") from error
