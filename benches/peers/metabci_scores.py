"""MetaBCI's scores for its eTRCA after its SAME and msSAME, without their noise."""

from typing import Any

import numpy as np

import job

augmenters = job.import_metabci("transfer_learning.same")
decoders = job.import_metabci("decomposition")

CALIBRATION, TEST = (job.centred(job.sub_bands(eeg)) for eeg in [job.CALIBRATION, job.TEST])
COMMON = {"fs": job.RATE, "flist": job.FREQUENCIES, "Nh": job.HARMONICS, "n_Aug": 5, "alpha": 0}


def in_band(augmenter: Any, band: int) -> job.Array:
    augmenter.fit(CALIBRATION[:, band].copy(), job.LABELS)
    trials, labels = augmenter.augment()
    model = decoders.TRCA(ensemble=True).fit(
        np.concatenate([CALIBRATION[:, band], trials]), np.concatenate([job.LABELS, labels])
    )
    return np.asarray(model.transform(TEST[:, band].copy()))


def case(augmenter: Any, **options: Any) -> job.Case:
    fused = np.stack([in_band(augmenter, band) for band in range(len(job.BANK))], -1) @ job.WEIGHTS
    return {"options": {"method": "etrca", "augmentNoise": 0, **options}, "scores": fused.tolist()}


# It takes phases in units of pi, and neighbours by label, so the job's frequencies must ascend.
TURNS = list(np.array(job.JOB["options"]["phases"]) / np.pi)
job.report_cases(
    case(augmenters.SAME(**COMMON), augment="same"),
    case(augmenters.MSSAME(plist=TURNS, n_Neig=4, **COMMON), augment="mssame", augmentNeighbours=4),
)
