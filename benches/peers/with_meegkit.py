"""meegkit has eTRCA only. It filters for itself, and takes samples, channels, trials."""

from meegkit.trca import TRCA

import job


def etrca() -> job.Predict:
    model = TRCA(job.RATE, job.EDGES, ensemble=True)
    model.fit(job.CALIBRATION[..., job.LATENCY :].T, job.LABELS)
    return lambda epoch: int(model.predict(epoch[None, :, job.LATENCY :].T)[0])


job.serve(etrca=etrca)
