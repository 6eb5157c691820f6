"""The whole program, against a real LSL outlet and BrainFlow's synthetic board."""

import json
import signal
import struct
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pylsl
import pytest
from websockets.sync.client import ClientConnection, connect

COMMAND = [sys.executable, "-m", "ssvep_bridge"]
PATIENCE = 30


@contextmanager
def bridge(*arguments: str) -> Iterator[ClientConnection]:
    command = [*COMMAND, *arguments, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            url = process.stdout.readline().split()[-1]
            assert url.startswith("ws://127.0.0.1:")
            with connect(url, proxy=None, max_queue=None) as page:
                yield page
        finally:
            process.send_signal(signal.SIGINT)
    assert process.returncode == 0


def receive(page: ClientConnection, channels: int, count: int) -> dict[int, list[float]]:
    samples: dict[int, list[float]] = {}
    while len(samples) < count:
        frame = page.recv(PATIENCE)
        assert isinstance(frame, bytes)
        kind, first = struct.unpack_from("<Id", frame)
        assert kind == 1
        rows = np.frombuffer(frame, "<f4", offset=12).reshape(-1, channels).tolist()
        samples.update(enumerate(rows, int(first)))
    return samples


def test_an_lsl_stream_is_relayed_and_markers_come_back_on_its_clock() -> None:
    info = pylsl.StreamInfo("Test amp", "EEG", 3, 250, "float32", "test-amp")
    info.set_channel_labels(["O1", "O2", "Light"])
    info.set_channel_types(["EEG", "EEG", "AUX"])
    info.set_channel_units(["microvolts", "mV", "none"])
    outlet = pylsl.StreamOutlet(info)

    with bridge("lsl") as page:
        assert json.loads(page.recv(PATIENCE)) == {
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
            outlet.push_sample([number, 0.5, 1], 1000 + number / 250)
        assert receive(page, 3, len(sent)) == {number: [number, 500, 1] for number in sent}

        markers = pylsl.StreamInlet(pylsl.resolve_byprop("type", "Markers", timeout=PATIENCE)[0])
        markers.open_stream(PATIENCE)
        page.send("not JSON")
        page.send(json.dumps({"type": "marker", "label": "cue é", "sample": 500.5}))
        label, stamp = markers.pull_sample(PATIENCE)
        assert label == ["cue é"]
        # The allowance is for LSL's own estimate of the clock offset, which is truly 0.
        assert stamp == pytest.approx(1002.002, abs=0.02)


def test_the_synthetic_board_is_relayed_and_recorded_with_markers(tmp_path: Path) -> None:
    recording = tmp_path / "run.csv"
    with bridge("brainflow", "synthetic", "--record", str(recording)) as page:
        header = json.loads(page.recv(PATIENCE))
        assert (header["sampleRate"], len(header["channels"]), header["simulated"]) == (
            250,
            16,
            True,
        )
        page.send(json.dumps({"type": "marker", "label": "not a number"}))
        page.send(json.dumps({"type": "marker", "label": "7"}))
        samples = receive(page, 16, 500)

    assert set(np.diff(list(samples))) == {1}
    values = np.array(list(samples.values()))[:500]
    peaks = np.abs(np.fft.rfft(values - values.mean(axis=0), axis=0)).argmax(axis=0) / 2
    assert peaks[:4].tolist() == [5, 10, 15, 20]
    assert set(np.loadtxt(recording)[:, -1]) == {0, 7}


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["lsl", "--name", "absent", "--timeout", "0.1"], "no LSL stream has the name 'absent'"),
        (["brainflow", "cytno"], "try cyton"),
        (["brainflow", "cyton"], "serial_port="),
        (["brainflow", "synthetic", "port=3"], "there is no setting 'port'"),
    ],
)
def test_a_mistake_gets_advice_and_no_traceback(arguments: list[str], advice: str) -> None:
    result = subprocess.run([*COMMAND, *arguments], capture_output=True, text=True)
    assert result.returncode == 1
    assert advice in result.stderr
    assert "Traceback" not in result.stderr
