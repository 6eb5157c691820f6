"""The scores of Yudong Pan's MSI. It is no package, so the second argument is its file."""

import runpy
import sys
from types import SimpleNamespace

import numpy as np

import job

sizes = SimpleNamespace(
    Nh=job.HARMONICS,
    Fs=job.RATE,
    Nf=len(job.FREQUENCIES),
    ws=job.WINDOW / job.RATE,
    Nc=job.TEST.shape[1],
)
index = runpy.run_path(sys.argv[2])["MSI_Base"](sizes).find_Synchronization_Index
by_band = [
    [index(window, job.centred(job.REFERENCES)) for window in bands]
    for bands in job.centred(job.sub_bands(job.TEST))
]
job.report_cases(
    {"options": {"method": "msi"}, "scores": (job.WEIGHTS @ np.array(by_band)).tolist()}
)
