"""pyRiemann's distances to each target's mean, behind SciPy's narrow filters."""

import numpy as np
from pyriemann.classification import MDM
from pyriemann.estimation import Covariances
from scipy import signal

import job


def covariances(eeg: job.Array) -> job.Array:
    bank = [
        signal.butter(1, [frequency - 1 / 3, frequency + 1 / 3], "band", output="sos", fs=job.RATE)
        for frequency in job.FREQUENCIES
    ]
    stacked = np.concatenate([signal.sosfiltfilt(sos, eeg, padlen=6) for sos in bank], axis=1)
    return np.asarray(Covariances("sch").transform(job.centred(stacked[..., job.LATENCY :])))


distances = MDM().fit(covariances(job.CALIBRATION), job.LABELS).transform(covariances(job.TEST))
job.report_cases({"options": {"method": "mdm"}, "scores": (-job.WEIGHTS[0] * distances).tolist()})
