"""MetaBCI filters for itself, so it gets the windows alone."""

from typing import Any

import numpy as np

import job

decoders = job.import_metabci("decomposition")

DELAYS = 5


def fitted(model: Any, lead: int = 0) -> job.Predict:
    """TDCA wants its delays' samples after the window, so its window starts `lead` sooner."""
    start = job.LATENCY - lead
    model.fit(job.CALIBRATION[..., start:].copy(), job.LABELS, Yf=job.REFERENCES)
    return lambda epoch: int(model.predict(np.array(epoch[None, :, start:]))[0])


job.serve(
    etrca=lambda: fitted(decoders.FBTRCA(job.BANK, filterweights=job.WEIGHTS)),
    cca=lambda: fitted(decoders.FBSCCA(job.BANK, filterweights=job.WEIGHTS)),
    tdca=lambda: fitted(decoders.FBTDCA(job.BANK, DELAYS, 8, job.WEIGHTS), DELAYS),
)
