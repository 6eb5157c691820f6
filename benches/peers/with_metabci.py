"""MetaBCI filters for itself, so it gets the windows alone."""

import importlib
import sys
from typing import Any
from unittest.mock import MagicMock

import numpy as np

import job

# The decoders import the data set loaders, and all that those depend on, for one annotation.
for name in ["metabci.brainda.datasets", "metabci.brainda.datasets.base"]:
    sys.modules[name] = MagicMock()
decoders = importlib.import_module("metabci.brainda.algorithms.decomposition")

DELAYS = 5


def fitted(model: Any, lead: int = 0) -> job.Predict:
    """TDCA wants its delays' samples after the window, so its window starts `lead` sooner."""
    start = job.LATENCY - lead
    model.fit(job.CALIBRATION[..., start:].copy(), job.LABELS, Yf=job.REFERENCES)
    return lambda epoch: int(model.predict(np.array(epoch[None, :, start:]))[0])


job.report(
    etrca=job.measure(lambda: fitted(decoders.FBTRCA(job.BANK, filterweights=job.WEIGHTS))),
    cca=job.measure(lambda: fitted(decoders.FBSCCA(job.BANK, filterweights=job.WEIGHTS)), fits=1),
    tdca=job.measure(
        lambda: fitted(decoders.FBTDCA(job.BANK, DELAYS, 8, job.WEIGHTS), DELAYS), fits=1
    ),
)
