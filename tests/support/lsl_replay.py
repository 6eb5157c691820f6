"""Plays recorded LSL time stamps through a real outlet. Each sample holds its own number.

Arguments: the stream's name, and a .npy file of stamps. It begins when a line is typed.
"""

import sys
import time

import numpy as np
import pylsl

name, file = sys.argv[1:]
stamps = np.load(file)
outlet = pylsl.StreamOutlet(pylsl.StreamInfo(name, "EEG", 1, 250, "float32", name))
input()
stamps += pylsl.local_clock() - stamps[0]
# Within a chunk, stamps are exactly a period apart. The last is the time of sending.
starts = np.flatnonzero(np.abs(np.diff(stamps) - 0.004) > 1e-6) + 1
for numbers in np.split(np.arange(len(stamps)), starts):
    sent = stamps[numbers[-1]]
    time.sleep(max(0, sent - pylsl.local_clock()))
    outlet.push_chunk(numbers[:, None].tolist(), sent)
input()
