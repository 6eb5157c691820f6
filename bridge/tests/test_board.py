"""The whole program, against BrainFlow's own drivers."""

import csv
import shutil
import signal
import ssl
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest
from brainflow.board_shim import BoardIds, BoardShim
from cyton import Cyton
from support import Page, bridge, refusal

from ssvep_bridge.amplifier import BridgeError
from ssvep_bridge.board import BoardAmplifier


def test_the_synthetic_board_is_relayed_and_recorded_with_markers(tmp_path: Path) -> None:
    recording = tmp_path / "run.csv"
    with bridge("brainflow", "synthetic", "--record", str(recording), end=signal.SIGTERM) as page:
        header = page.header
        assert (header["sampleRate"], len(header["channels"])) == (250, 16)
        assert header["simulated"]
        page.receive(1)
        at = page.numbers[-1] + 400
        labels = {"onset 3": 0.3, "7": 0.4, "not a\tnumber": 10, "selected 0": 20, "onset": 30}
        for label, ahead in labels.items():
            page.mark(label, at + ahead)
        page.until(lambda: page.numbers[-1] > at + 100)

    assert set(np.diff(page.numbers)) == {1}
    values = np.array(page.samples)[:500]
    peaks = np.abs(np.fft.rfft(values - values.mean(axis=0), axis=0)).argmax(axis=0) / 2
    assert peaks[:4].tolist() == [5, 10, 15, 20]

    rows = np.loadtxt(recording)
    assert rows[page.numbers, 1:17] == pytest.approx(np.array(page.samples), abs=1e-3)
    marked = {row - at: rows[row, -1] for row in np.flatnonzero(rows[:, -1])}
    assert marked == {0: 1003, 1: 7, 20: 2000, 30: 999}
    with (tmp_path / "run.markers.tsv").open() as table:
        found = {row["label"]: int(row["row"]) for row in csv.DictReader(table, delimiter="\t")}
    assert found == {label: at + round(ahead) for label, ahead in labels.items()}


def test_a_recording_is_never_overwritten_and_a_failed_start_leaves_none(tmp_path: Path) -> None:
    recording = tmp_path / "run.csv"
    refusal("brainflow", "cyton", "--record", str(recording))
    assert list(tmp_path.iterdir()) == []
    recording.write_text("yesterday")
    assert "exists already" in refusal("brainflow", "synthetic", "--record", str(recording))
    assert recording.read_text() == "yesterday"


def played(folder: Path, board: int, packets: dict[int, int], count: int) -> Page:
    """Plays samples, given as number and counter, in a loop. Every channel holds the number."""
    layout = BoardShim.get_board_descr(board)
    rows = np.tile(np.array([*packets], dtype=float)[:, None], layout["num_rows"])
    rows[:, layout["package_num_channel"]] = [*packets.values()]
    rows[:, layout["timestamp_channel"]] = 1.7e9 + rows[:, 1] / 1000
    np.savetxt(folder / "played.csv", rows, fmt="%f", delimiter="\t")
    settings = [f"file={folder / 'played.csv'}", f"master_board={board}"]
    with bridge("brainflow", "playback-file", *settings, "--config", "loopback_true") as page:
        page.until(lambda: [0] in [sample[:1] for sample in page.samples[:-count]])
    start = [sample[0] for sample in page.samples].index(0)
    page.numbers = [number - page.numbers[start] for number in page.numbers[start:][:count]]
    page.samples = page.samples[start:][:count]
    return page


def test_a_muse_has_its_aux_electrode_and_its_losses(tmp_path: Path) -> None:
    sent = [*range(60), *range(84, 240)]
    packets = {number: (65530 + number // 12) % 65536 for number in sent}
    page = played(tmp_path, BoardIds.MUSE_2_BOARD, packets, len(sent))
    assert (page.header["channels"][3:], page.header["auxiliary"]) == (["TP10", "AUX"], [])
    assert page.numbers == [sample[4] for sample in page.samples] == sent


GANGLION_TURNS = {
    "firmware 2": [200, 200, 0, *np.repeat(range(101, 200), 2)],
    "firmware 3": [100, 100, None, *np.repeat(range(101, 200), 2)],
}


@pytest.mark.parametrize("firmware", GANGLION_TURNS)
def test_a_ganglion_loses_only_the_packets_that_are_missing(tmp_path: Path, firmware: str) -> None:
    expected = [*range(250), *range(254, 402)]
    ids = {number: GANGLION_TURNS[firmware][number % 201] for number in expected}
    packets = {number: int(each) for number, each in ids.items() if each is not None}
    page = played(tmp_path, BoardIds.GANGLION_NATIVE_BOARD, packets, len(expected))
    assert page.numbers == [sample[0] for sample in page.samples] == expected


@pytest.fixture
def cyton() -> Iterator[Cyton]:
    board = Cyton()
    yield board
    board.close()


@pytest.mark.skipif(sys.platform != "linux", reason="needs a pseudo-terminal")
def test_a_cyton_is_configured_for_its_photodiode_and_again_after_a_power_cut(cyton: Cyton) -> None:
    arguments = [f"serial_port={cyton.port}", "--config", "/2", "--channels", "O1,Oz"]
    with bridge("brainflow", "cyton", *arguments) as page:
        assert page.header["channels"][:3] == ["O1", "Oz", "Ch3"]
        assert page.header["channels"][8:] == page.header["auxiliary"] == ["A5", "A6", "A7"]
        page.receive(50)
        assert page.samples[-1][8:] == [0, 258, 0]
        cyton.streaming = False
        page.until(lambda: 0 in page.numbers[50:])
        assert page.samples[-1][8:] == [0, 258, 0]


@pytest.mark.skipif(sys.platform != "linux", reason="needs a pseudo-terminal")
def test_a_rate_that_a_command_sets_is_announced(cyton: Cyton) -> None:
    with bridge("brainflow", "cyton", f"serial_port={cyton.port}", "--config", "~4") as page:
        assert page.header["sampleRate"] == 1000


@pytest.mark.parametrize(
    ("settings", "logged"), [([], "Autodetecting firmware"), (["other_info=fw:2"], "version to 2")]
)
def test_brainflow_is_told_to_find_a_ganglions_firmware(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch, settings: list[str], logged: str
) -> None:
    BoardShim.set_log_file(str(tmp_path / "log"))
    monkeypatch.setattr(BoardShim, "disable_board_logger", BoardShim.enable_dev_board_logger)
    with pytest.raises(BridgeError, match="serial_port="):
        BoardAmplifier("ganglion", settings, None)
    assert logged in (tmp_path / "log").read_text()


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
def test_tls_is_served_with_the_users_certificate(tmp_path: Path) -> None:
    certificate, key = str(tmp_path / "cert.pem"), str(tmp_path / "key.pem")
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    request += " -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-out", certificate, "-keyout", key], check=True)
    trust = ssl.create_default_context(cafile=certificate)
    with bridge("brainflow", "synthetic", "--cert", certificate, "--key", key, tls=trust) as page:
        page.receive(10)
    assert "--key its private key" in refusal("brainflow", "synthetic", "--cert", certificate)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["cytno"], "try cyton"),
        (["cyton"], "serial_port="),
        (["synthetic", "port=3"], "there is no setting 'port'"),
        (["playback-file"], "master_board"),
        (["emotibit"], "has no EEG channels"),
        (["synthetic", "--channels", "Oz"], "would repeat a name"),
        (["synthetic", "--record", "no/such/folder.csv"], "cannot record"),
        (["synthetic", "--key", "key.pem"], "give --cert too"),
        (["synthetic", "--origin", "example.org"], "such as https://example.org"),
    ],
)
def test_a_mistake_gets_advice_and_no_traceback(arguments: list[str], advice: str) -> None:
    assert advice in refusal("brainflow", *arguments)
