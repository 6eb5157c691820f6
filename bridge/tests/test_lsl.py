"""The whole program, against real LSL outlets."""

import signal
import subprocess
import sys
import time
from math import nan
from typing import Any

import numpy as np
import pylsl
import pytest
from support import PATIENCE, bridge, refusal

# LSL's own estimate of the clock offset, which is truly 0, is this bad on a busy machine.
OFFSET_ERROR = 0.01


def outlet(name: str = "Amp", kind: str = "EEG", channels: int = 1, source_id: str = "") -> Any:
    return pylsl.StreamOutlet(pylsl.StreamInfo(name, kind, channels, 250, "float32", source_id))


def described(*channels: tuple[str, str, str]) -> Any:
    info = pylsl.StreamInfo("Test amp", "EEG", len(channels), 250, "float32", "test-amp")
    labels, kinds, units = map(list, zip(*channels, strict=True))
    info.set_channel_labels(labels)
    info.set_channel_types(kinds)
    info.set_channel_units(units)
    return pylsl.StreamOutlet(info)


def marker_outlet(name: str, values: str = "string") -> Any:
    return pylsl.StreamOutlet(pylsl.StreamInfo(name, "Markers", 1, 0, values, name))


def push(eeg: Any, numbers: range, start: float) -> None:
    for number in numbers:
        eeg.push_sample([number], start + number / 250)


def test_a_stream_is_relayed_and_markers_come_back_on_its_clock() -> None:
    eeg = described(("O1", "EEG", "microvolts"), ("O2", "EEG", "mV"), ("Light", "AUX", "none"))
    with bridge("lsl") as page:
        assert page.header == {
            "type": "header",
            "version": 1,
            "name": "Test amp",
            "sampleRate": 250,
            "channels": ["O1", "O2", "Light"],
            "auxiliary": ["Light"],
            "simulated": False,
        }
        sent = [*range(300), *range(307, 400)]
        for number in sent:
            eeg.push_sample([number, 0.5, 1], 1e9 + number / 250)
        page.receive(len(sent))
        assert (page.numbers, page.samples) == (sent, [[number, 500, 1] for number in sent])
        assert page.messages == [], "stamps from another clock are of no use to a page"

        markers = pylsl.StreamInlet(pylsl.resolve_byprop("type", "Markers", timeout=PATIENCE)[0])
        markers.open_stream(PATIENCE)
        page.socket.send("not JSON")
        page.mark("cue é", 500.5)
        label, stamp = markers.pull_sample(PATIENCE)
        assert label == ["cue é"]
        assert stamp - 1e9 == pytest.approx(2.002, abs=OFFSET_ERROR)


def test_late_chunks_are_no_loss_and_a_missing_chunk_is() -> None:
    eeg, random = outlet(), np.random.default_rng(1)
    chunks = [range(first, first + 10) for first in range(0, 5000, 10) if first != 3000]
    with bridge("lsl") as page:
        for chunk in chunks:
            late = random.uniform(0.003, 0.009) if random.random() < 0.05 else 0
            eeg.push_chunk([[number] for number in chunk], 1e6 + chunk[-1] / 250 + late)
        page.receive(4990)
    assert page.numbers == [number for chunk in chunks for number in chunk]


def test_stamps_are_carried() -> None:
    eeg = outlet()
    with bridge("lsl") as page:
        start = pylsl.local_clock() - 0.46
        push(eeg, range(101), start)
        page.receive(101)
    stamp = page.said("stamp")[-1]
    assert stamp["sample"] == 100
    assert stamp["time"] == pytest.approx(start + 0.4, abs=OFFSET_ERROR)
    assert start + 0.46 < stamp["sent"] < pylsl.local_clock()


def test_chunks_that_waited_in_the_bridge_keep_their_own_stamps() -> None:
    eeg = outlet()
    with bridge("lsl") as page:
        start = pylsl.local_clock() - 3
        push(eeg, range(500), start)
        page.receive(500)
        # Late enough to be a loss, until the last chunk shows that it was not.
        for first, late in [(500, 0.02), (510, 0.01), (520, 0)]:
            eeg.push_chunk([[0]] * 10, start + (first + 9) / 250 + late)
            time.sleep(0.15)
        page.receive(530)
    assert page.numbers == list(range(530))
    assert [stamp["sample"] for stamp in page.said("stamp")][-3:] == [509, 519, 529]


def test_ignored_stamps_are_not_carried_and_show_no_loss() -> None:
    eeg = outlet()
    with bridge("lsl", "--ignore-stamps") as page:
        start = pylsl.local_clock() - 3
        push(eeg, range(400), start)
        push(eeg, range(500, 700), start)
        page.receive(600)
    assert (page.numbers, page.messages) == (list(range(600)), [])


def test_marker_streams_become_events_on_their_samples_even_if_they_start_later() -> None:
    eeg, words = outlet(), marker_outlet("Words")
    with bridge("lsl") as page:
        codes = marker_outlet("Codes", "int32")
        assert words.wait_for_consumers(PATIENCE) and codes.wait_for_consumers(PATIENCE)
        start = pylsl.local_clock() - 2
        push(eeg, range(500), start)
        page.receive(500)
        page.mark("the page's own, which must not come back", 10)
        words.push_sample(["gauche é"], start + 0.5)
        codes.push_sample([7], start + 2.2)
        page.until(lambda: len(page.said("event")) == 2)
    events = {event["label"]: event["sample"] for event in page.said("event")}
    assert events == pytest.approx({"gauche é": 125, "7": 550}, abs=250 * OFFSET_ERROR)


def test_markers_find_their_samples_in_eeg_with_unix_stamps_and_can_be_chosen() -> None:
    eeg, ours, theirs = outlet(), marker_outlet("Ours"), marker_outlet("Next door")
    with bridge("lsl", "--markers", "Ours") as page:
        assert ours.wait_for_consumers(PATIENCE)
        before = pylsl.local_clock()
        push(eeg, range(100), time.time())
        page.receive(100)
        after = pylsl.local_clock()
        ours.push_sample(["go"], after + 1)
        page.until(lambda: page.said("event"))
        assert not theirs.have_consumers()
    assert 349 - 3 < page.said("event")[0]["sample"] < 349 + 3 + 250 * (after - before)


def test_channels_are_told_apart_and_scaled_and_survive_nan() -> None:
    eeg = described(
        *[("O1", "eeg", "0"), ("O2", "EEG", "-6"), ("Left", "EOG", "-3"), ("Heart", "ECG", "uV")],
        *[("X", "ACCEL", "g"), ("Level", "BATTERY", "0"), ("N", "COUNTER", "0")],
    )
    with bridge("lsl", "--channels", ",Oz") as page:
        assert page.header["channels"][:3] == ["O1", "Oz", "Left"]
        assert page.header["auxiliary"] == ["Left", "Heart", "X", "Level", "N"]
        eeg.push_chunk(
            [
                [2**-16, 2, 3, 4, nan, 80, 0],
                [2**-16, nan, 3, 4, 1, nan, 1],
                [2**-16, 5, 3, 4, nan, nan, 2],
            ]
        )
        page.receive(2)
    assert page.numbers == [0, 2]
    assert page.samples == [
        [1e6 / 2**16, 2, 3000, 4, 0, 80, 0],
        [1e6 / 2**16, 5, 3000, 4, 1, 80, 2],
    ]


def test_the_eeg_is_found_among_streams_of_one_name_with_an_apostrophe() -> None:
    kinds = {"ACC": 3, "GYRO": 3, "eeg": 5, "PPG": 3}
    _outlets = [outlet("Ann's Muse", kind, channels) for kind, channels in kinds.items()]
    with bridge("lsl", "--name", "Ann's Muse") as page:
        assert len(page.header["channels"]) == 5


def test_several_candidates_are_listed_and_one_can_be_chosen() -> None:
    _outlets = [outlet("Amp", "EXG", 2, "left"), outlet("Amp", "eeg", 3, "right")]
    listing = refusal("lsl")
    assert "several" in listing and '"left", 2 channels' in listing and '"right", 3' in listing
    with bridge("lsl", "--source-id", "left") as page:
        assert len(page.header["channels"]) == 2


def test_a_missing_or_unfit_stream_is_explained() -> None:
    _markers = marker_outlet("Words")
    missing = refusal("lsl", "--name", "absent", "--timeout", "0.1")
    assert "no LSL stream has the name 'absent'" in missing
    assert "not numbers at a regular rate" in refusal("lsl", "--name", "Words", "--timeout", "3")


def test_a_restarted_sender_comes_back_and_one_that_has_changed_says_so() -> None:
    eeg = outlet(source_id="first run")
    with bridge("lsl") as page:
        push(eeg, range(50), 1e6)
        page.receive(50)
        del eeg
        eeg = outlet(source_id="second run")
        assert eeg.wait_for_consumers(PATIENCE)
        push(eeg, range(20), 2e6)
        page.receive(70)
        assert page.numbers == [*range(50), *range(20)]

        del eeg
        _changed = outlet(channels=2, source_id="second run")
        page.until(lambda: page.said("header"))
        assert page.said("header")[0]["channels"] == ["Ch1", "Ch2"]


FREEZING_SENDER = """
import os, signal, time, pylsl
outlet = pylsl.StreamOutlet(pylsl.StreamInfo("Frozen", "EEG", 1, 250, "float32", "frozen"))
print(flush=True)
outlet.wait_for_consumers(60)
os.kill(os.getpid(), signal.SIGSTOP)
"""


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="needs POSIX signals")
def test_a_sender_that_stops_answering_is_explained() -> None:
    with subprocess.Popen(
        [sys.executable, "-c", FREEZING_SENDER], stdout=subprocess.PIPE
    ) as sender:
        try:
            assert sender.stdout and sender.stdout.readline()
            assert "does not answer" in refusal("lsl")
        finally:
            sender.kill()
