"""The SSVEP Analysis Toolbox takes sub-bands, so SciPy's filtering is timed with it."""

from typing import Any

from SSVEPAnalysisToolbox.algorithms import ETRCA, TDCA, SCCA_qr

import job

WEIGHTS = list(job.WEIGHTS)


def fitted(model: Any, *, calibrated: bool = True) -> job.Predict:
    trials = (
        {"X": list(job.sub_bands(job.CALIBRATION)), "Y": list(job.LABELS)} if calibrated else {}
    )
    model.fit(ref_sig=list(job.REFERENCES), **trials)
    return lambda epoch: int(model.predict([job.sub_bands(epoch)])[0][0])


job.serve(
    etrca=lambda: fitted(ETRCA(weights_filterbank=WEIGHTS)),
    cca=lambda: fitted(SCCA_qr(weights_filterbank=WEIGHTS), calibrated=False),
    tdca=lambda: fitted(TDCA(n_component=8, weights_filterbank=WEIGHTS, n_delay=5)),
)
