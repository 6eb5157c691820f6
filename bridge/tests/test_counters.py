from ssvep_bridge.board import PacketCounter
from ssvep_bridge.lsl import StampCounter


def test_stamps_taken_on_arrival_show_no_false_loss() -> None:
    counter = StampCounter(250)
    stamps = [number // 4 * 0.016 for number in range(1000)]
    assert [counter.count(stamp) for stamp in stamps] == list(range(1000))


def test_a_daisy_counter_shows_loss_across_its_wrap() -> None:
    counter = PacketCounter(2, 256)
    assert [counter.count(value) for value in [250, 252, 2, 4]] == [0, 1, 4, 5]
