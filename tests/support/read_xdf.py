"""Prints, as JSON, what pyxdf with its defaults finds in a recorded session."""

import json
import logging
import sys

import numpy as np
import pyxdf

logging.basicConfig(level=logging.WARNING)
streams, header = pyxdf.load_xdf(sys.argv[1])
eeg, markers, log = streams
times, values = eeg["time_stamps"], eeg["time_series"]
rate = eeg["info"]["effective_srate"]
nearest = np.searchsorted((times[:-1] + times[1:]) / 2, markers["time_stamps"]).tolist()
channels = eeg["info"]["desc"][0]["channels"][0]["channel"]
found = {
    "started": header["info"]["datetime"][0],
    "name": eeg["info"]["name"][0],
    "channels": [[channel["label"][0], channel["type"][0]] for channel in channels],
    "rate": rate,
    "samples": len(values),
    "missing": int(np.isnan(values).all(axis=1).sum()),
    "events": [
        {"sample": sample, "label": label}
        for sample, (label,) in zip(nearest, markers["time_series"], strict=True)
    ],
    "positions": np.interp(markers["time_stamps"], times, np.arange(len(times))).tolist(),
    "positionsByTime": np.rint((markers["time_stamps"] - times[0]) * rate).tolist(),
    "log": [json.loads(entry) for (entry,) in log["time_series"]],
}
print(json.dumps(found))
