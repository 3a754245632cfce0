"""The tables of the open recorders, and tables from no known program: what is EEG, and where the cues are."""

from datetime import UTC, datetime

import edfio
import numpy as np
import pandas as pd
import pytest
from live import EPOC
from recordings import arrivals, as_table, assert_events, labels, noise, pulses, summary_of, values

N, START = 3000, 1_700_000_000
INDEX, MARKS = np.arange(N) % 256, pulses(N, {500: 1, 2000: 2})
ACCEL = noise(N, 3, 5) / 100 * (np.arange(N) % 10 == 0)[:, None]


def exg(count):
    return [f"EXG Channel {n}" for n in range(count)]


def write(path, columns, title="", names=None, separator=","):
    rows = pd.concat([pd.DataFrame(part) for part in columns], axis=1).astype(str).to_numpy()
    path.write_text(title + "".join(separator.join(row) + "\n" for row in [*([names] if names else []), *rows]))
    return path


def dated(stamps, form):
    return [datetime.fromtimestamp(stamp, UTC).strftime(form) for stamp in stamps]


def assert_reads(intentd, path, eeg, names, rate, *options):
    summary, table = as_table(intentd, path, path.parent, *options)
    assert (summary["channels"], summary["rate"], summary["gaps"]) == (names, rate, 0)
    np.testing.assert_allclose(values(summary, table), eeg)
    np.testing.assert_allclose(table.time, np.arange(len(eeg)) / rate, atol=0.06)
    return summary


@pytest.mark.parametrize("spares", [["Other"] * 7, ["Not Used", *(f"Digital Channel {n} (D1{n})" for n in range(6))]])
def test_the_openbci_gui(intentd, tmp_path, spares):
    eeg, stamps = noise(N, 8), START + arrivals(N, 250, 120)
    eeg[:, 7] = -187500.02
    title = "%OpenBCI Raw EXG Data\n%Number of channels = 8\n%Sample Rate = 250 Hz\n%Board = BoardCytonSerial\n"
    names = ["Sample Index", *exg(8), *(f"Accel Channel {n}" for n in range(3)), *spares]
    names += ["Timestamp", "Marker Channel", "Timestamp (Formatted)"]
    columns = [INDEX, eeg, ACCEL, np.zeros((N, 7)), stamps, MARKS, dated(stamps, "%Y-%m-%d %H:%M:%S.%f")]
    summary = assert_reads(intentd, write(tmp_path / "a.txt", columns, title, names, ", "), eeg, exg(8), 250)
    assert_events(summary["events"], [2, 8], 0, ["1", "2"], 0.05)
    assert summary["warnings"] == [] and summary["started"] == pytest.approx(START, abs=1)
    assert {"name": "Accel Channel 0", "reason": "motion"} in summary["left_out"]
    assert "Sample Index (a counter)" in intentd("inspect", tmp_path / "a.txt")


@pytest.mark.parametrize(
    ("count", "rate", "stated", "clocks", "mark"),
    [
        (8, 250, 250, 2, "."),
        (4, 200, 200, 1, "."),
        (8, 250, 250, 0, "."),
        (16, 125, 250, 1, "."),
        (8, 250, 250, 1, ","),
    ],
)
def test_the_old_openbci_gui(intentd, tmp_path, count, rate, stated, clocks, mark):
    eeg, stamps = noise(N, count), START + arrivals(N, rate, 10)
    title = f"%OpenBCI Raw EEG Data\n%\n%Sample Rate = {stated}.0 Hz\n%First Column = SampleIndex\n"
    times = [dated(stamps, "%H:%M:%S:%f"), (1000 * stamps).astype(int)]
    times[0] = [".".join(time.rsplit(":", 1)) for time in times[0]]
    numbers = np.char.replace(np.hstack([eeg, ACCEL]).astype(str), ".", mark)
    path = write(tmp_path / "a.txt", [INDEX, numbers, *times[:clocks]], title, separator=", ")
    assert len(assert_reads(intentd, path, eeg, exg(count), rate)["warnings"]) == (rate != stated)


@pytest.mark.parametrize(("count", "others", "rate"), [(8, 13, 250), (16, 13, 125), (4, 8, 200), (4, 1, 256)])
@pytest.mark.parametrize("by_pandas", [False, True])
def test_brainflow(intentd, tmp_path, count, others, rate, by_pandas):
    eeg, path = noise(N, count), tmp_path / "a.csv"
    table = np.column_stack([INDEX, eeg, noise(N, others, 3), START + arrivals(N, rate, 62), MARKS])
    pd.DataFrame(table).to_csv(path) if by_pandas else np.savetxt(path, table, "%.6f", "\t")
    assert labels(assert_reads(intentd, path, eeg, exg(count), rate)) == ["1", "2"]


def test_muse_lsl(intentd, tmp_path):
    eeg, names = noise(N, 5), ["timestamps", "TP9", "AF7", "AF8", "TP10", "Right AUX", "Marker0"]
    path = write(tmp_path / "a.csv", [(START + np.arange(N) / 256).round(3), eeg, MARKS], names=names)
    summary = assert_reads(intentd, path, eeg[:, :4], names[1:5], 256)
    assert (labels(summary), summary["warnings"]) == (["1", "2"], [])


def test_emokit(intentd, tmp_path):
    eeg = noise(N, 14)
    pairs = np.stack([eeg, abs(noise(N, 14, 2)).round()], axis=2).reshape(N, 28)
    names = ["Timestamp", *(f"{name} {part}" for name in EPOC for part in ("Value", "Quality"))]
    columns = [dated(START + arrivals(N, 128, 4), "%Y-%m-%d %H:%M:%S.%f"), pairs, noise(N, 2, 3), ["?"] * N]
    path = write(tmp_path / "a.csv", columns, names=[*names, "X Value", "Y Value", "Z Value"])
    assert assert_reads(intentd, path, eeg, EPOC, 128)["warnings"] == []


def test_cykit(intentd, tmp_path):
    eeg, order = 4200 + noise(N, 14), "F3 FC5 AF3 F7 T7 P7 O1 O2 P8 T8 F8 AF4 FC6 F4"
    title = "title: a, recorded: 04.07.24 13.12.43, timestamp started:2017-11-21T16:17:43.558438-08:00  , "
    title += f"sampling:128subject:, labels:COUNTER INTERPOLATED {order} RAW_CQ GYROX GYROY MARKER MARKER_HARDWARE "
    title += "SYNC TIME_STAMP_s TIME_STAMP_ms CQ_AF3 CQ_F7, , chan:40, samples:, units:emotiv\r\n"
    table = np.column_stack([np.where(np.arange(N) % 129 == 128, 240, np.arange(N) % 129), np.full(N, 16), eeg])
    table = np.insert(table, range(4, N, 4), [7, 32, *range(14)], axis=0)
    summary = assert_reads(intentd, write(tmp_path / "a.csv", [table], title), eeg, order.split(), 128)
    assert (summary["lost_samples"], summary["warnings"]) == (0, [])
    assert summary["started"] == datetime(2024, 7, 4, 13, 12, 43).timestamp()


@pytest.mark.parametrize("has_names", [False, True])
def test_unknown_columns_are_judged_by_their_content(intentd, tmp_path, has_names):
    eeg, names = noise(N, 4), [f"col{n}" if has_names else f"Channel {n}" for n in range(1, 15)]
    eeg[:, 1] = 0
    columns = [INDEX, np.arange(N) / 250, eeg, ACCEL, 1 + noise(N, 2, 7) / 500, np.zeros(N), np.full(N, 4), MARKS]
    path = write(tmp_path / "a.csv", columns, names=names if has_names else None)
    summary = assert_reads(intentd, path, eeg, names[2:6], 250)
    assert [column["name"] for column in summary["left_out"]] == names[:2] + names[6:]
    assert summary["events"] == [] and f'--cues "{names[-1]}"' in summary["warnings"][0]
    chosen = summary_of(intentd, path, "--cues", names[-1], "--channel-names", "C3,Cz,C4,Pz")
    assert (labels(chosen), chosen["channels"], chosen["warnings"]) == (["1", "2"], ["C3", "Cz", "C4", "Pz"], [])
    assert "no column or stream" in intentd.fails("inspect", path, "--cues", "absent")


def test_class_words_are_cues_and_a_second_column_of_them_is_offered(intentd, tmp_path):
    def words(rest):
        return np.resize(np.repeat(["Rest", "Left", "Rest", "Right"], [rest, 400] * 2), N)

    def events(rest, *options):
        columns = [np.arange(N) / 100, noise(N, 2), ["P01"] * N, words(rest), np.roll(words(rest), 50)]
        path = write(tmp_path / "a.csv", columns, names=["Time", "C3", "C4", "Who", "Direction", "Guess"])
        return summary_of(intentd, path, *options)

    summary = events(350)
    assert_events(summary["events"][:3], [0, 3.5, 7.5], [3.5, 4, 3.5], ["Rest", "Left", "Rest"])
    assert len(summary["warnings"]) == 1 and '--cues "Guess"' in summary["warnings"][0]
    assert labels(events(100)) == ["Left", "Right"] * 3
    assert events(100, "--cues", "guess")["events"][1]["onset"] == pytest.approx(1.5)


@pytest.mark.parametrize("rate", [128, 512])
def test_an_analogue_signal_is_no_trigger_and_a_trigger_may_have_its_own_rate(intentd, tmp_path, rate):
    def read(trigger, *options):
        signals = [edfio.EdfSignal(noise(2560, 1)[:, 0], 128, label="C3", physical_dimension="uV")]
        signals.append(edfio.EdfSignal(trigger, rate, label="Trigger", physical_range=(-200, 200)))
        edfio.Edf(signals, annotations=[edfio.EdfAnnotation(1, 4, "left")]).write(tmp_path / "a.edf")
        return summary_of(intentd, tmp_path / "a.edf", *options)

    light = pulses(20 * rate, {3 * rate: 100, 9 * rate: 100}, rate) + noise(20 * rate, 1)[:, 0] / 5
    assert labels(read(light)) == ["left"] and "analogue" in read(light)["warnings"][0]
    assert_events(read(light, "--cues", "Trigger")["events"][1:], [3, 9], 1, ["Trigger"] * 2)
    assert_events(read(pulses(20 * rate, {3 * rate + 1: 7}))["events"][1:], [3], 0, ["7"], 0.01)


def test_a_column_for_each_class(intentd, tmp_path):
    columns = [np.arange(N) / 100, noise(N, 2), pulses(N, {100: 1}, 400), pulses(N, {900: 1}, 400)]
    summary = summary_of(intentd, write(tmp_path / "a.csv", columns, names=["time", "a", "b", "left", "right"]))
    assert (summary["channels"], summary["warnings"]) == (["a", "b"], [])
    assert_events(summary["events"], [1, 9], 4, ["left", "right"])


ROW = np.arange(N)
TURN, SIDE = ROW // 500 % 2, np.where(ROW // 500 % 2, "right", "left")


@pytest.fixture
def table(intentd, tmp_path):
    """The summary of four numbered channels at 100 Hz, with other columns added or put in their place."""

    def read(*options, **columns):
        usual = {"time": ROW / 100} | {f"ch{n}": channel for n, channel in enumerate(noise(N, 4).T)}
        kept = {name: column for name, column in (usual | columns).items() if column is not None}
        pd.DataFrame(kept).to_csv(tmp_path / "a.csv", index=False)
        return summary_of(intentd, tmp_path / "a.csv", *options)

    return read


@pytest.mark.parametrize("name", ["motor_imagery", "motion", "trial", "marker_type"])
def test_class_words_are_cues_under_any_name(table, name):
    summary = table(**{name: SIDE, "run": TURN + 1})
    assert (labels(summary), summary["warnings"]) == (["left", "right"] * 3, [])


@pytest.mark.parametrize("names", [("Marker0", "Marker1"), ("class1", "class2"), ("left_hand", "right_hand")])
@pytest.mark.parametrize("kind", [int, bool])
def test_columns_that_are_off_or_on_give_their_names(table, names, kind):
    summary = table(**{name: (TURN == n).astype(kind) for n, name in enumerate(names)})
    assert (labels(summary), summary["warnings"]) == ([*names] * 3, [])


@pytest.mark.parametrize(("top", "spread", "digits"), [(5, 0.003, 2), (5, 0.002, 2), (1000, 0.3, 0)])
def test_a_rounded_analogue_line_is_no_trigger(table, top, spread, digits):
    line = (top * TURN + spread / 10 * noise(N, 1, 9)[:, 0]).round(digits)
    summary = table(trigger=line)
    assert summary["events"] == [] and "analogue" in summary["warnings"][0]
    assert_events(table("--cues", "trigger", trigger=line)["events"], [5, 15, 25], 5, ["trigger"] * 3)


def test_what_fills_the_rows_between_cues_is_no_event(table):
    assert labels(table(label=np.where(ROW % 500 == 9, SIDE, "Rest"))) == ["left", "right"] * 3
    assert labels(table(label=np.where(ROW % 500 < 50, "switch", "rest"))) == ["switch", "rest"] * 6
    assert labels(table(marker=np.where(ROW % 500 < 400, TURN, -1))) == ["0", "1"] * 3
    assert labels(table(marker=np.where(ROW % 500 < 400, 2 * TURN - 1, 0))) == ["-1", "1"] * 3


def test_sensors_are_no_eeg_and_no_electrode_is_lost_silently(table):
    other, names = noise(N, 1, 9)[:, 0], [f"ch{n}" for n in range(4)]
    assert table(**dict.fromkeys(["ax", "az", "gx", "roll", "yaw"], other))["channels"] == names
    assert table(**dict.fromkeys(names), EXG1=other, EXG2=-other, light=other)["channels"] == ["EXG1", "EXG2"]
    assert "ch0, ch4" in table(ch0=0 * other, ch4=ROW + other / 50)["warnings"][0]


def test_the_marker_of_the_openbci_gui_5_and_names_that_repeat(intentd, tmp_path):
    names = ["Sample Index", *exg(4), "Other", "Other", "Timestamp", "Other"]
    columns = [INDEX, noise(N, 4), noise(N, 1, 3), 7 * MARKS, START + ROW / 250, MARKS]
    path = write(tmp_path / "a.txt", columns, names=names, separator=", ")
    assert labels(summary_of(intentd, path)) == ["1", "2"]
    assert labels(summary_of(intentd, path, "--cues", "Other#2")) == ["7", "14"]


def test_times_from_start_up_and_dates_with_slashes(table):
    for scale, word in [(10**3, "milliseconds"), (10**6, "microseconds")]:
        summary = table(time=53211 + ROW * scale // 128)
        assert summary["rate"] == 128 and word in summary["warnings"][0]
    for form in ["%Y/%m/%d", "%d/%m/%Y"]:
        summary = table(time=dated(START + ROW / 128, form + " %H:%M:%S.%f"))
        assert (summary["rate"], summary["warnings"]) == (128, [])
    with pytest.raises(AssertionError, match="--rate"):
        table(time=ROW)


def test_a_rate_of_0_and_a_transposed_table_are_named(intentd, tmp_path):
    path = write(tmp_path / "a.csv", [noise(N, 2)], "%Sample Rate = 0 Hz\n", ["C3", "C4"])
    assert "rate of 0" in intentd.fails("inspect", path)
    assert "transpose" in summary_of(intentd, write(path, [noise(8, 300)]), "--rate", 250)["warnings"][0]
    assert "transpose" in intentd.fails("inspect", write(path, [noise(8, 5000)]))
