"""The SSVEP Analysis Toolbox's scores for the job's test trials, behind SciPy's filters."""

from typing import Any

import numpy as np
from SSVEPAnalysisToolbox import algorithms

import job

COMMON = {"weights_filterbank": list(job.WEIGHTS)}
CALIBRATION, TEST = (job.centred(job.sub_bands(eeg)) for eeg in [job.CALIBRATION, job.TEST])


def case(method: str, model: Any, **options: Any) -> job.Case:
    model.fit(
        X=list(CALIBRATION), Y=list(job.LABELS), ref_sig=list(job.REFERENCES), freqs=job.FREQUENCIES
    )
    fused = job.WEIGHTS @ np.array(model.predict(list(TEST))[1])
    return {"options": {"method": method, **options}, "scores": fused.tolist()}


job.report_cases(
    case("cca", algorithms.SCCA_qr(**COMMON)),
    case("itcca", algorithms.ITCCA(**COMMON)),
    case("ecca", algorithms.ECCA(**COMMON)),
    case("ms-ecca", algorithms.MSCCA(n_neighbor=4, **COMMON), ccaNeighbours=4),
    case("msetcca", algorithms.MsetCCA(**COMMON)),
    case("msetcca-r", algorithms.MsetCCAwithR(**COMMON)),
    case("trca", algorithms.TRCA(**COMMON)),
    case("etrca", algorithms.ETRCA(**COMMON)),
    case("ms-etrca", algorithms.MSETRCA(n_neighbor=2, **COMMON)),
    case("trca-r", algorithms.TRCAwithR(**COMMON)),
    case("etrca-r", algorithms.ETRCAwithR(**COMMON)),
    case("tdca", algorithms.TDCA(n_component=8, n_delay=5, **COMMON)),
    case("sscor", algorithms.SSCOR(**COMMON)),
    case("esscor", algorithms.ESSCOR(**COMMON)),
)
