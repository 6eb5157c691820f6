"""A job, read from the folder named on the command line, and how it is timed."""

import functools
import importlib
import itertools
import json
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any
from unittest.mock import MagicMock

import numpy as np
from numpy.typing import NDArray
from scipy import signal

Array = NDArray[np.float64]
Predict = Callable[[Array], int]
Case = dict[str, Any]
"""Our `options`, and the `scores` that a peer gives each test trial with them."""

RATE = 250
LATENCY = 35
WINDOW = 125
HARMONICS = 5
EDGES = [((low, 90), (stop, 100)) for low, stop in [(6, 4), (14, 10), (22, 16), (30, 24), (38, 32)]]
WEIGHTS = np.arange(1, 6) ** -1.25 + 0.25

FOLDER = Path(sys.argv[1])
JOB: dict[str, Any] = json.loads((FOLDER / "job.json").read_text())
FREQUENCIES: list[float] = JOB["options"]["frequencies"]


def load(name: str) -> tuple[Array, NDArray[np.int_]]:
    data = np.fromfile(FOLDER / f"{name}.f64").reshape(JOB[name]["shape"])
    return data, np.array(JOB[name]["labels"])


def design(passed: tuple[int, int], stopped: tuple[int, int]) -> Array:
    order, edges = signal.cheb1ord(passed, stopped, 3, 40, fs=RATE)
    return np.asarray(signal.cheby1(order, 0.5, edges, "bandpass", output="sos", fs=RATE))


def reference(frequency: float, phase: float) -> Array:
    angles = np.outer(
        np.arange(1, HARMONICS + 1), 2 * np.pi * frequency * np.arange(WINDOW) / RATE + phase
    )
    return np.concatenate([np.sin(angles), np.cos(angles)])


CALIBRATION, LABELS = load("calibration")
TEST, TEST_LABELS = load("test")
BANK = [design(*band) for band in EDGES]
REFERENCES = np.array(
    [reference(*target) for target in zip(FREQUENCIES, JOB["options"]["phases"], strict=True)]
)


def sub_bands(eeg: Array) -> Array:
    """Windows with a new axis of bands before the channels. The filters are designed already."""
    bands = [signal.sosfiltfilt(sos, eeg, padlen=6 * len(sos))[..., LATENCY:] for sos in BANK]
    return np.stack(bands, axis=-3)


def centred(x: Array) -> Array:
    return np.asarray(x - x.mean(axis=-1, keepdims=True))


def import_metabci(name: str) -> ModuleType:
    """Its algorithms import, but do not use, modules that need many more packages."""
    for unused in ["datasets", "datasets.base", "algorithms.manifold"]:
        sys.modules[f"metabci.brainda.{unused}"] = MagicMock()
    return importlib.import_module(f"metabci.brainda.algorithms.{name}")


def milliseconds(action: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    action(*arguments)
    return 1000 * (time.perf_counter() - start)


def serve(**fits: Callable[[], Predict]) -> None:
    """Answers each line such as "etrca predict" with one round's figure, or with null."""
    fitted = functools.cache(lambda method: fits[method]())
    epochs = itertools.cycle(TEST)

    def measure(method: str, step: str) -> float:
        predict = fitted(method)
        if step == "fit":
            return milliseconds(fits[method])
        if step == "predict":
            return statistics.median(milliseconds(predict, next(epochs)) for _ in range(7))
        return float(np.mean([predict(epoch) for epoch in TEST] == TEST_LABELS))

    for line in sys.stdin:
        method, step = line.strip().split(maxsplit=1)
        print(json.dumps(measure(method, step) if method in fits else None), flush=True)


def report_cases(*cases: Case) -> None:
    print(json.dumps(cases))
