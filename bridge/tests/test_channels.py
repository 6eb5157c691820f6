import numpy as np
import pytest

from ssvep_bridge.amplifier import Header
from ssvep_bridge.channels import Channel, MissingValues, which_are_eeg


@pytest.mark.parametrize(
    ("labels", "kinds", "eeg"),
    [
        ("TP9,Right AUX", "EEG,EEG", "TP9,Right AUX"),
        ("Timestamp,Counter,AF3,MarkerHardware", "EEG,EEG,EEG,EEG", "AF3"),
        ("Interpolate,AF3,HardwareMarker,Markers", "EEG,EEG,EEG,EEG", "AF3"),
        ("EEG 1,Accelerometer X,Battery Level,VEOG", ",,,", "EEG 1"),
        ("Oz,Sensor,Other", "EEG,Force,", "Oz,Other"),
        ("A,B,C", "signal,signal,AUX", "A,B"),
        ("A,B", "EMG,EMG", "A,B"),
    ],
)
def test_eeg_is_told_by_type_and_label(labels: str, kinds: str, eeg: str) -> None:
    channels = list(map(Channel, labels.split(","), kinds.split(",")))
    verdicts = zip(channels, which_are_eeg(channels), strict=True)
    assert [channel.label for channel, is_eeg in verdicts if is_eeg] == eeg.split(",")


def test_units_become_microvolts() -> None:
    scales = {"V": 1e6, "Volts": 1e6, "millivolt": 1e3, "µV": 1, "micro-volts": 1, "nV": 1e-3}
    scales |= {"0": 1e6, "-3": 1e3, "-6": 1, "-9": 1e-3, "": 1, "counts": 1}
    found = {unit: Channel(unit=unit).microvolts_per_unit(True) for unit in scales}
    assert found == pytest.approx(scales)


def test_a_dead_electrode_costs_a_second_and_a_dropout_all_of_its_samples() -> None:
    missing = MissingValues(Header("Amp", 10, ["O1", "O2"]))
    values = np.ones((60, 2))
    values[5:, 1] = np.inf
    values[20:50] = np.nan
    samples = missing.mend(list(range(60)), values)
    assert samples.numbers == [*range(5), *range(14, 20), *range(50, 60)]
    assert (samples.values == 1).all()
