"""An LSL amplifier that holds its samples for a while, on a person who looks at one flicker.

It also stands for a stimulus program, which sends a marker every half second. The channel Time and
those markers' labels both give milliseconds since the start. It prints each marker of the page with
its stamp in Unix milliseconds. Arguments: the flicker in Hz, and the delay in seconds.
"""

import json
import sys
import time

import numpy as np
import pylsl

frequency, delay = map(float, sys.argv[1:])
# A response is locked to its key, whose phase on the 40-key layout follows from its frequency.
phase = np.pi / 2 * sum(divmod(round(5 * frequency) - 40, 5))
random = np.random.default_rng(0)
info = pylsl.StreamInfo("Late amp", "EEG", 5, 250, "float32", "late-amp")
info.set_channel_labels(["O1", "Oz", "O2", "POz", "Time"])
eeg = pylsl.StreamOutlet(info)
stimulus = pylsl.StreamOutlet(pylsl.StreamInfo("Stimulus", "Markers", 1, 0, "string", "stimulus"))
resolver = pylsl.ContinuousResolver("name", "ssvep-wasm markers")
page, onset = None, np.inf
start = pylsl.local_clock()

for first in range(0, 250 * 600, 10):
    times = start + np.arange(first, first + 10) / 250
    time.sleep(max(0, times[-1] + delay + random.uniform(0, 0.02) - pylsl.local_clock()))
    if page is None and (found := resolver.results()):
        page = pylsl.StreamInlet(found[0])
        page.open_stream()
        print(json.dumps({"label": "listening"}), flush=True)
    for [label], stamp in zip(*page.pull_chunk(), strict=True) if page else []:
        unix = 1000 * (stamp + time.time() - pylsl.local_clock())
        print(json.dumps({"label": label, "unix": unix}), flush=True)
        onset = stamp if label.startswith("onset") else np.inf
    seen = np.maximum(times - onset - 0.13, 0)
    angle = 2 * np.pi * frequency * seen + phase
    # Without a harmonic, a line in the alpha band is taken for rest.
    response = (4 * np.sin(angle) + 2 * np.sin(2 * angle)) * (seen > 0)
    samples = random.normal(0, 5, (10, 4)) + response[:, None]
    eeg.push_chunk(np.column_stack([samples, 1000 * (times - start)]).tolist(), times[-1])
    if first % 120 == 0:
        moment = pylsl.local_clock()
        stimulus.push_sample([f"{1000 * (moment - start):.2f}"], moment)
