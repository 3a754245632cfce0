"""The sketch's switches and watchdogs, in simulated time."""

import pytest
from arduino import OK, OUTPUTS, STOP, line

STAND, GO = line(0, 0), line(30, 0)


def every_50_ms(*lines, start=10):
    return [(start + 50 * n, text) for n, text in enumerate(lines)]


def closures(changes):
    return [closed for _, closed in changes]


def test_each_direction_closes_its_switch_and_never_with_its_opposite(board):
    speeds = [(0, 0), (30, 0), (-15, 0), (0, 100), (0, -1), (0, 0)]
    changes = closures(board.run(every_50_ms(*(line(*pair) for pair in speeds)), 400))
    assert changes == [{"forward"}, set(), {"back"}, set(), {"left"}, set(), {"right"}, set()]


def test_silence_opens_the_switches_until_a_line_says_zero(board):
    events = every_50_ms(STAND, GO, GO) + every_50_ms(GO, GO, STAND, GO, start=600)
    (_, closed), (opened_at, opened), (again_at, again) = board.run(events, 800)
    assert (closed, opened, again) == ({"forward"}, set(), {"forward"})
    assert 110 + 240 < opened_at < 110 + 260 and again_at > 750


def test_it_does_not_join_a_move_after_a_reset(board):
    assert board.run(every_50_ms(GO, GO, GO), 200) == []


def test_every_flipped_bit_and_every_other_bad_line_opens_the_switches_at_once(board):
    flipped = [GO[:at] + bytes([GO[at] ^ 1 << bit]) + GO[at + 1 :] for at in range(len(GO)) for bit in range(8)]
    # A hex letter means the same in either case.
    bad = [text for text in flipped if text.upper() != GO] + [b"\n", GO[:5] + GO, b"\0" * 40, line(101, 0)]
    events = [(10 + 10 * n, text) for n, text in enumerate(t for text in bad for t in (STAND, GO, text, GO))]
    changes = board.run(events, 40 * len(bad) + 20)
    assert closures(changes) == [{"forward"}, set()] * len(bad)
    assert all(0 < at - (30 + 40 * n) < 5 for n, (at, _) in enumerate(changes[1::2]))


def test_a_hung_sketch_is_reset_by_the_chips_watchdog(board):
    (_, closed), (opened_at, opened) = board.run([*every_50_ms(STAND, GO), (100, "hang")], 400)
    assert (closed, opened) == ({"forward"}, set()) and opened_at < 100 + 150


def test_each_good_line_is_answered_and_no_other(board):
    assert board.trace(every_50_ms(STAND, GO, GO[:-3] + b"00\n", b"\n", STAND), 300)[1] == [OK] * 3


@pytest.mark.parametrize("held_ms", [0.5, 300])
def test_the_stop_button_opens_everything_at_once_and_is_told_and_the_move_does_not_go_on(board, held_ms):
    lines = every_50_ms(STAND, *[GO] * 24, STAND, GO)
    events = sorted([*lines, (125, "press"), (125 + held_ms, "release")], key=lambda event: event[0])
    changes, answers = board.trace(events, 1350)
    after = [(at, outputs) for at, outputs in changes if at > 100]
    assert closures(after) == [{"forward"}, set(), {"forward"}, {"forward", "enable"}]
    assert after[1][0] < 125.5 and after[2][0] > lines[-1][0]
    stops = answers.count(STOP)
    assert stops == 10 + held_ms // 50 and answers == [OK] * 3 + [STOP] * stops + [OK] * (len(lines) - 3 - stops)


def test_nothing_moves_without_a_stop_button(board):
    assert board.trace([(5, "press"), *every_50_ms(STAND, GO, STAND, GO)], 250) == ([], [STOP] * 4)


@pytest.mark.parametrize("stuck", OUTPUTS)
@pytest.mark.parametrize("ending", [STAND, b"?", "press", "hang", None])
def test_one_stuck_output_neither_starts_the_chair_nor_keeps_it_going(board, stuck, ending):
    events = every_50_ms(STAND, STAND, GO) + ([(160, ending)] if ending else [])
    (started_at, _), (stopped_at, closed) = board.run(events, 500, stuck=[stuck])
    assert started_at > 110 and stopped_at < 110 + 260 and closed == set()
