"""Sample numbers from counters and stamps, in simulated time."""

import os
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest
from numpy.random import Generator

from ssvep_bridge.counters import MuseCounter, PacketCounter
from ssvep_bridge.stamps import StampCounter

Lateness = Callable[[Generator], float]
SENDERS: dict[str, tuple[int, Lateness]] = {
    "exact": (1, lambda _: 0),
    "now and then late": (10, lambda r: r.uniform(0.003, 0.012) * (r.random() < 0.1)),
    "always a little late": (8, lambda r: r.uniform(0, 0.006)),
    "with a long tail": (12, lambda r: r.exponential(0.003)),
    "with stalls": (10, lambda r: r.exponential(0.0005) + 0.3 * (r.random() < 0.005)),
    "in large chunks": (50, lambda r: r.uniform(0, 0.008)),
}


def numbered(
    sender: str, back_dated: bool, rate: float, lost: set[int]
) -> tuple[list[int], list[int]]:
    """What the counter makes of two minutes without the chunks in `lost`, and the truth."""
    (size, lateness), random = SENDERS[sender], np.random.default_rng(0)
    counter, now = StampCounter(250), 0.0
    found: list[int] = []
    truth: list[int] = []
    for chunk in sorted(set(range(30_000 // size)) - lost):
        numbers = range(chunk * size, (chunk + 1) * size)
        now = max(now, 100 + numbers[-1] / rate + lateness(random))
        found += counter.take(now - 1e-6)
        for number in numbers:
            counter.count(now - back_dated * (numbers[-1] - number) / 250, now)
        truth += numbers
    return found + counter.take(now) if lost else found, truth


@pytest.mark.parametrize("rate", [250, 249, 251.5])
@pytest.mark.parametrize("back_dated", [True, False])
@pytest.mark.parametrize("sender", SENDERS)
def test_no_loss_is_invented(sender: str, back_dated: bool, rate: float) -> None:
    found, truth = numbered(sender, back_dated, rate, set())
    assert len(found) > len(truth) - 250
    assert found == truth[: len(found)]


@pytest.mark.parametrize("rate", [250, 249])
@pytest.mark.parametrize("back_dated", [True, False])
@pytest.mark.parametrize("sender", SENDERS)
def test_every_loss_is_found_where_it_happened(sender: str, back_dated: bool, rate: float) -> None:
    size = SENDERS[sender][0]
    found, truth = numbered(sender, back_dated, rate, {at // size for at in (5000, 9000, 20_000)})
    steps, true_steps = np.diff(found), np.diff(truth[: len(found)])
    assert np.flatnonzero(steps > 1).tolist() == np.flatnonzero(true_steps > 1).tolist()
    assert np.abs(steps - true_steps).max() <= (sender != "exact")


@pytest.mark.parametrize("name", ["queued-1", "queued-2"])
@pytest.mark.parametrize("start", [0, 27_500])
def test_real_stamps_from_a_queue_show_no_false_loss_and_seldom_wait(name: str, start: int) -> None:
    if not (data := os.environ.get("SSVEP_DATA")):
        pytest.skip("needs SSVEP_DATA")
    chunks = np.load(Path(data, "stamps", f"{name}.npy"))[start:].reshape(-1, 10).tolist()
    counter, found, waits = StampCounter(250), [], 0
    for chunk in chunks:
        due = [counter.count(stamp, chunk[-1]) for stamp in chunk][-1]
        found += counter.take(chunk[-1])
        waits += found[-1] < due
    assert found == list(range(10 * len(chunks)))
    assert waits < len(chunks) / 100


def test_stamps_taken_on_arrival_show_no_false_loss() -> None:
    counter = StampCounter(250)
    stamps = [number // 4 * 0.016 for number in range(1000)]
    assert [counter.count(stamp) for stamp in stamps] == list(range(1000))


@pytest.mark.parametrize(
    "stamp_of",
    [
        pytest.param(lambda n: 1.7e12 + 4 * n, id="milliseconds"),
        pytest.param(lambda n: 5.0, id="constant"),
        pytest.param(lambda n: n / 250 - 50 * (n > 3000), id="a clock set back"),
        pytest.param(lambda n: n / 250 - 50 * (n == 3000), id="one wild stamp"),
        pytest.param(lambda n: n / 250 + 0.003 * (n // 10), id="a loop that sleeps too long"),
    ],
)
def test_odd_stamps_show_no_false_loss(stamp_of: Callable[[int], float]) -> None:
    counter, found = StampCounter(250), []
    for number in range(10_000):
        counter.count(stamp_of(number), number / 250)
        found += counter.take(number / 250)
    assert len(found) > 9_900
    assert found == list(range(len(found)))


def test_a_daisy_counter_shows_loss_across_its_wrap() -> None:
    counter = PacketCounter(2, 256)
    assert [counter.count(value) for value in [250, 252, 2, 4]] == [0, 1, 4, 5]


def test_an_athena_counts_blocks_in_the_low_byte() -> None:
    counter = MuseCounter(256)
    values = np.repeat([0x07FE, 0x08FF, 0x0A02], 2)
    assert [counter.count(value) for value in values] == [0, 1, 2, 3, 8, 9]
