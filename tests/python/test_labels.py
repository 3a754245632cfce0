"""Wherever people write their classes: between the samples, in epochs, in names and in files beside the signal."""

import json
from datetime import UTC, datetime

import edfio
import mne
import numpy as np
import pandas as pd
import pytest
from labelled import ORDER, RATE, bare, card_of, clips, imagery, save, trials
from recordings import MOTOR, assert_events, cues, headset, labels, noise, pulses, summary_of, write_xdf

EIGHT_EACH, START = {"left": 8, "right": 8}, 1_700_000_000


def with_lines(table, path, lines):
    """`lines` go in before the samples that are their keys."""
    rows = table.to_csv(index=False).splitlines()
    for sample in sorted(lines, reverse=True):
        rows.insert(sample + 1, lines[sample])
    path.write_text("\n".join(rows) + "\n")
    return path


@pytest.mark.parametrize("row", ["{t},,,,,{word}", "{t},{word}", "{word}", "{t},{word},,,,", "MARKER,{word}"])
def test_markers_in_rows_of_their_own(intentd, tmp_path, row):
    words, table = {0: "/Marker/1", 256: "go left", 640: "/Marker/1"}, bare(imagery(ORDER[:2])).assign(Elements="")
    lines = {sample: row.format(t=sample / RATE, word=word) for sample, word in words.items()}
    summary = summary_of(intentd, with_lines(table, tmp_path / "a.csv", lines))
    assert_events(summary["events"], [0, 2, 5], 0, words.values())
    assert (summary["samples"], summary["gaps"], summary["warnings"]) == (1024, 0, [])


def test_remarks_that_name_a_class_are_cues(intentd, tmp_path):
    path = with_lines(bare(imagery(ORDER[:2])), tmp_path / "a.csv", {128: "# left", 256: "# reseated", 640: "#right"})
    summary = summary_of(intentd, path)
    assert_events(summary["events"], [1, 5], 0, ["left", "right"])
    assert ['"# reseated", are not used' in warning for warning in summary["warnings"]] == [True]


@pytest.mark.parametrize("names", [("Left_Hand", "Right_Hand"), ("is_left", "is_right")])
def test_a_column_for_each_class(intentd, tmp_path, names):
    table = imagery(["left", "rest", "right"])
    flags = {name: (table.label == side) * 1 for name, side in zip(names, ["left", "right"], strict=True)}
    summary = summary_of(intentd, save(bare(table).assign(**flags), tmp_path / "a.csv"))
    assert_events(summary["events"], [0, 8], 4, names)


def test_0_is_a_cue_where_a_column_is_empty_between_them(intentd, tmp_path):
    table = imagery(["", "0", "", "1", "", "0", ""]).rename(columns={"label": "marker"})
    assert_events(summary_of(intentd, save(table, tmp_path / "a.csv"))["events"], [4, 12, 20], 4, ["0", "1", "0"])


def test_neither_a_programs_answers_nor_the_tasks_name_are_the_classes(intentd, tmp_path):
    table = bare(imagery(["left", "right"]))
    answers = table.assign(predicted=np.repeat(["right", "left"], 512), truth=np.repeat(["left", "right"], 512))
    assert labels(summary_of(intentd, save(answers, tmp_path / "a.csv"))) == ["left", "right"]
    assert labels(summary_of(intentd, save(table.assign(task="left_vs_right"), tmp_path / "b.csv"))) == []


@pytest.mark.parametrize("name", ["trial", "segment"])
def test_a_numbering_column_parts_trials_despite_empty_cells(intentd, tmp_path, name):
    table = imagery(ORDER).assign(**{name: np.repeat(range(16), 4 * RATE)})
    table.loc[range(200, len(table), 700), "label"] = ""
    summary = summary_of(intentd, save(table, tmp_path / "a.csv"))
    assert ([event["label"] for event in summary["events"]], summary["warnings"]) == (ORDER, [])


@pytest.mark.parametrize("name", ["events.tsv", "sub-01_task-mi_events.tsv"])
def test_a_table_that_serves_several_runs_is_offered(intentd, tmp_path, name):
    path = save(bare(imagery(ORDER[:2])), tmp_path / "sub-01_task-mi_run-1_eeg.csv")
    (tmp_path / name).write_text("onset\tduration\ttrial_type\n0\t4\tleft\n4\t4\tright\n")
    assert f'--cues "{name}"' in summary_of(intentd, path)["warnings"][0]
    assert_events(summary_of(intentd, path, "--cues", name)["events"], [0, 4], 4, ["left", "right"])


def test_a_row_between_the_samples_or_one_cells_case_splits_no_trial(intentd, tmp_path):
    table = imagery(["left", "right"]).assign(note="")
    table.loc[[0, 300, 513], "label"] = ["LEFT", "left.", "Right"]
    summary = summary_of(intentd, with_lines(table, tmp_path / "a.csv", {128: "1.0,,,,,,blink"}))
    assert_events(summary["events"], [0, 4], 4, ["left", "right"])
    assert '--cues "note"' in summary["warnings"][0]


@pytest.mark.parametrize("start", [3, 11_000])
@pytest.mark.parametrize("filler", ["0", None])
def test_a_last_column_without_a_heading(intentd, tmp_path, start, filler):
    rows = bare(imagery(["left"], 100)).to_csv(index=False).splitlines()
    codes = {start + 128: "1", start + 640: "2", start + 1152: "1"}
    cells = [codes.get(n, filler if n >= start else None) for n in range(len(rows) - 1)]
    lines = [rows[0], *(f"{row},{cell}" if cell else row for row, cell in zip(rows[1:], cells, strict=True))]
    (tmp_path / "a.csv").write_text("\n".join(lines))
    summary = summary_of(intentd, tmp_path / "a.csv")
    assert (summary["channels"], summary["warnings"]) == (MOTOR, [])
    assert_events(summary["events"], np.array([*codes]) / RATE, 0, codes.values())


def test_decimal_commas_are_no_added_column(intentd, tmp_path):
    (tmp_path / "a.csv").write_text(
        "C3\n" + "\n".join(f"{value:.1f}".replace(".", ",") for value in noise(500, 1)[:, 0])
    )
    done = intentd.attempt("inspect", tmp_path / "a.csv", "--rate", 128, "--json")
    assert done.returncode == 1 or json.loads(done.stdout)["events"] == []


@pytest.mark.parametrize(("column", "value"), [("movement", "clench"), ("marker", 2), ("code", 7)])
def test_one_value_that_is_no_class_is_read_on_request(intentd, tmp_path, column, value):
    path = save(bare(imagery(["left"])).assign(**{column: value}), tmp_path / "a.csv")
    summary = summary_of(intentd, path)
    assert summary["events"] == [] and column in [left["name"] for left in summary["left_out"]]
    assert_events(summary_of(intentd, path, "--cues", column)["events"], [0], 4, [str(value)])


def test_a_class_that_changes_outranks_one_that_does_not(intentd, tmp_path):
    table = imagery(["left", "right"]).rename(columns={"label": "task"})
    table.insert(1, "side", "right")
    assert labels(summary_of(intentd, save(table, tmp_path / "a.csv"))) == ["left", "right"]


@pytest.mark.parametrize("column", ["handedness", "Dominant Hand", "affected_side"])
def test_a_side_that_describes_the_person_is_no_class(intentd, tmp_path, column):
    path = save(bare(imagery(["left"])).assign(**{column: "right"}), tmp_path / "left_1.csv")
    summary = summary_of(intentd, path)
    assert summary["events"] == [] and column in [left["name"] for left in summary["left_out"]]
    assert labels(summary_of(intentd, path, "--cues", column)) == ["right"]
    changing = imagery(["left", "right"]).rename(columns={"label": column})
    assert labels(summary_of(intentd, save(changing, tmp_path / "a.csv"))) == ["left", "right"]


@pytest.mark.parametrize(
    ("column", "clock"),
    [
        ("epoch", "restarts"),
        ("Trial_ID", "runs"),
        ("n_trial", "runs"),
        ("trial", "jumps"),
        (None, "restarts"),
        (None, "jumps"),
    ],
)
def test_epochs_of_one_class_stay_apart(intentd, tmp_path, column, clock):
    table = imagery(ORDER)
    number = (table.time // 4).astype(int)
    table["time"] += {"restarts": -4, "runs": 0, "jumps": 3}[clock] * number
    path = save(table.assign(**{column: number} if column else {}), tmp_path / "a.csv")
    assert_events(summary_of(intentd, path)["events"], np.arange(16) * (7 if clock == "jumps" else 4), 4, ORDER)
    card = card_of(intentd, tmp_path, path)
    assert trials(card) == EIGHT_EACH and card["proven"] and "--rate" not in json.dumps(card)


def test_epochs_are_parted_though_the_label_lags_or_one_cell_is_wrong(intentd, tmp_path):
    table = imagery(ORDER).assign(trial=lambda table: table.time // 4)
    table["label"] = table.label.shift(2, fill_value="oops")
    assert labels(summary_of(intentd, save(table, tmp_path / "a.csv"))) == ["oops", *ORDER]


def test_epochs_as_mne_exports_them(intentd, tmp_path):
    raw = mne.io.RawArray(imagery(ORDER)[MOTOR].to_numpy().T * 1e-6, mne.create_info(MOTOR, RATE, "eeg"))
    events = np.array([[512 * n, 0, 1 + (side == "right")] for n, side in enumerate(ORDER)])
    epochs = mne.Epochs(raw, events, {"left": 1, "right": 2}, tmin=0, tmax=3.5, baseline=None)
    epochs.to_data_frame().to_csv(tmp_path / "a.csv")
    assert labels(summary_of(intentd, tmp_path / "a.csv")) == ORDER


def test_buffers_and_trials_that_start_within_a_rest_part_nothing(intentd, tmp_path):
    table = imagery(["rest", "left", "rest", "right", "rest"])
    for columns in [{"Epoch": table.index // 32}, {"trial": (table.time + 6) // 8}]:
        events = summary_of(intentd, save(table.assign(**columns), tmp_path / "a.csv"))["events"]
        assert [event["duration"] for event in events] == [4] * 5


@pytest.mark.parametrize(("step", "count", "pause"), [(2, 3, 2), (1, 5, 0), (0.5, 8, 3), (0.01, 2, 5)])
def test_a_marker_for_each_window_counts_once(intentd, tmp_path, step, count, pause):
    length = step * count + pause
    stamps = [5000 + length * trial + step * window for trial in range(16) for window in range(count)]
    order = ORDER if pause else ["left", "right"] * 8
    rows = imagery(order, length)[MOTOR].to_numpy()
    signal = headset(rows=rows, stamps=5000 + np.arange(len(rows)) / RATE)
    path = write_xdf(tmp_path / "a.xdf", signal, cues(np.repeat(order, count), stamps=stamps))
    assert trials(card_of(intentd, tmp_path, path)) == EIGHT_EACH


def test_an_attempt_that_is_cut_into_rows_or_files_counts_once(intentd, tmp_path):
    thirds = [label for side in ORDER for label in ("rest", side, side, side)]
    table = imagery(thirds).assign(segment=np.repeat(range(64), 4 * RATE))
    assert trials(card_of(intentd, tmp_path, save(table, tmp_path / "a.csv"))) == EIGHT_EACH | {"rest": 16}
    starts = [START + 20 * trial + 4 * third for trial in range(16) for third in range(3)]
    files = clips(tmp_path / "cut", "{label}_{n}.csv", np.repeat(ORDER, 3), starts)
    assert trials(card_of(intentd, tmp_path, *files, "--label-from", "name")) == EIGHT_EACH


def test_files_cut_from_the_same_moments_prove_nothing(intentd, tmp_path):
    def cut(folder, signal_of):
        for n, side in enumerate(["left", "right"] * 8):
            for third in range(3):
                table = bare(signal_of(n, third))[32 * third :][:512]
                yield save(table.assign(time=table.time + START + 10 * n), folder / f"{side}_{3 * n + third:02}.csv")

    copies = cut(tmp_path / "copies", lambda n, _: imagery(["noise"], 5, seed=n))
    refusal = intentd.fails("train", *copies, "--label-from", "name", "--out", tmp_path / "a.model")
    assert "the same recording, at least in part" in refusal
    # Processed one by one, they would no longer be alike, and only their dates would show it.
    unlike = cut(tmp_path / "unlike", lambda n, third: imagery([["left", "right"][n % 2]], 5, seed=3 * n + third))
    assert not card_of(intentd, tmp_path, *unlike, "--label-from", "name")["proven"]


def test_our_own_notes_are_neither_trials_nor_reported(intentd, tmp_path):
    order = [*ORDER, *["rest"] * 6]
    notes = cues(["activity_talking", "course_start", "pilot_armed"], name="Notes", stamps=[5064, 5068, 5072])
    signal = headset(88, rows=imagery(order)[MOTOR].to_numpy())
    path = write_xdf(tmp_path / "a.xdf", signal, cues(order, stamps=5000 + 4 * np.arange(22)), notes)
    done = intentd.attempt("train", path, "--out", tmp_path / "a.model", "--json")
    assert done.stderr == "" and trials(json.loads(done.stdout)) == EIGHT_EACH | {"rest": 5}


@pytest.mark.parametrize(("name", "where"), [("S1_{label}Hand{n}.csv", "name"), ("anna/{label}/{n}.csv", "folder")])
def test_a_class_in_each_name_trains_and_without_dates_proves_nothing(intentd, tmp_path, name, where):
    files = clips(tmp_path, name)
    assert f"--label-from {where}" in summary_of(intentd, files[0])["warnings"][0]
    assert_events(summary_of(intentd, files[0], "--label-from", where)["events"], [0], 4, ["left"])
    card = card_of(intentd, tmp_path, *files, "--label-from", where)
    assert trials(card) == EIGHT_EACH and not card["proven"] and "no dates" in card["warnings"][0]
    (result,) = json.loads(intentd("evaluate", *files, "--label-from", where, "--json"))["results"]
    assert result["figures"] == card["figures"]


def test_names_that_share_a_class_are_reported_and_can_be_told_apart(intentd, tmp_path):
    tasks = [f"{side}_hand" for side in ORDER] + ["left_leg"] * 4
    words = [*clips(tmp_path, "{label}_{n}.csv", tasks), "--label-from", "name"]
    warned = intentd.attempt("train", *words, "--out", tmp_path / "a.model").stderr
    assert "left_hand, left_leg all count as left" in warned and "as right" not in warned
    assert trials(card_of(intentd, tmp_path, *words, "--labels", "left_hand=left,right_hand=right")) == EIGHT_EACH
    numbered = clips(tmp_path, "trial_{n}_class_{label}.csv", [1 + (side == "right") for side in ORDER])
    card = card_of(intentd, tmp_path, *numbered, "--label-from", "name", "--labels", "*_1=left,*_2=right")
    assert trials(card) == EIGHT_EACH


def test_files_of_a_class_that_is_not_learnt_are_passed_over(intentd, tmp_path):
    files = clips(tmp_path, "{label}_{n}.csv", [*ORDER, "blink", "blink"])
    done = intentd.attempt("train", *files, "--label-from", "name", "--out", tmp_path / "a.model", "--json")
    assert trials(json.loads(done.stdout)) == EIGHT_EACH and "blink are not learnt" in done.stderr


@pytest.mark.parametrize(
    ("classes", "step", "proven"),
    [
        (ORDER, 9, True),
        (["left", "right", "rest"] * 8, 4, True),
        (sorted(ORDER), 9, False),
        # One date for all, as an export gives; and a day for each.
        (ORDER, 0, False),
        (ORDER, 86_400, False),
    ],
)
def test_files_take_turns_by_their_dates_and_not_by_their_names(intentd, tmp_path, classes, step, proven):
    starts = [START + step * n for n in range(len(classes))]
    files = clips(tmp_path, "{label}{n}.csv", classes, starts, "label")
    card = card_of(intentd, tmp_path, *files)
    assert card["proven"] == proven and any("own file" in warning for warning in card["warnings"]) != proven
    assert sum(trials(card).values()) == len(classes)
    assert not any("different people" in warning for warning in card["warnings"])


def test_dated_files_score_as_the_same_trials_in_one_file(intentd, tmp_path):
    files = clips(tmp_path, "{label}{n}.csv", ORDER, [START + 9 * n for n in range(16)], "label")
    whole = pd.concat(pd.read_csv(file).assign(time=np.arange(512) / RATE) for file in files)
    apart, together = card_of(intentd, tmp_path, *files), card_of(intentd, tmp_path, save(whole, tmp_path / "all.csv"))
    assert apart["figures"] == together["figures"] and len(apart["recordings"]) == 16


def test_rests_between_dated_files_are_pauses_as_in_one_file(intentd, tmp_path):
    between = [label for side in ORDER for label in ("rest", side)]
    for folder, classes in [("between", between), ("cued", np.random.default_rng(0).permutation(between))]:
        files = clips(tmp_path / folder, "{n}.csv", classes, [START + 5 * n for n in range(32)], "label")
        assert card_of(intentd, tmp_path, *files)["figures"]["cued_rest"] == (folder == "cued")


def test_short_rests_are_pauses_unless_a_window_fits(intentd, tmp_path):
    path = save(imagery([label for side in ORDER for label in ("rest", side)], [2, 4] * 16), tmp_path / "a.csv")
    card = card_of(intentd, tmp_path, path)
    assert trials(card) == EIGHT_EACH and card["proven"]
    assert "count as pauses" in card["warnings"][-1] and "No class is called rest" not in card["warnings"][-1]
    assert trials(card_of(intentd, tmp_path, path, "--window", 128)) == EIGHT_EACH | {"rest": 16}


@pytest.fixture
def bids(tmp_path):
    signals = [edfio.EdfSignal(x, RATE, label=name) for name, x in zip(MOTOR, noise(2560, 4).T, strict=True)]
    edfio.Edf(signals, annotations=[edfio.EdfAnnotation(1, None, "S1")]).write(tmp_path / "sub-1_task-mi_eeg.edf")
    return tmp_path / "sub-1_task-mi_eeg.edf", tmp_path / "sub-1_task-mi_events.tsv"


def test_bids_events_are_found_and_outrank_the_files_own(intentd, bids):
    signal, events = bids
    rows = ["onset\tduration\ttrial_type\tvalue\tsample", "1.5\t4\tleft\t1\t192", "6\tn/a\tn/a\t9\t768"]
    events.write_text("\n".join([*rows, "9.25\tn/a\tmi,2,1,4.00\t2\t1184\n"]))
    summary = summary_of(intentd, signal)
    assert_events(summary["events"], [1.5, 9.25], [4, 0], ["left", "mi,2,1,4.00"])
    unused = [left["name"] for left in summary["left_out"] if "--cues" in left["reason"]]
    assert (unused, summary["warnings"]) == (["value", "annotations"], [])
    assert labels(summary_of(intentd, signal, "--cues", "value")) == ["1", "9", "2"]
    assert labels(summary_of(intentd, signal, "--cues", "annotations")) == ["S1"]
    events.write_text("\n".join([*rows, "n/a\t4\tdroite é\t2\t0"]), "cp1252")
    untimed, legacy = summary_of(intentd, signal)["warnings"]
    assert "no time (1)" in untimed and "Windows-1252" in legacy
    events.write_text(rows[0])
    assert labels(summary_of(intentd, signal)) == ["S1"]
    events.write_text("\n".join([*rows, "soon\t4\tright\t2\t0"]))
    assert "Line 4" in intentd.fails("inspect", signal)


@pytest.mark.parametrize("text", ["1.5\t4\tleft\n", "onset\tresponse_time\n1.5\t0.412\n9\t0.377\n"])
def test_a_table_without_cues_leaves_the_files_own(intentd, bids, text):
    bids[1].write_text(text)
    summary = summary_of(intentd, bids[0])
    assert labels(summary) == ["S1"] and len(summary["warnings"]) == ("onset" not in text)


ONSETS = np.array([1.5, 8.25, 14, 25])


@pytest.mark.parametrize(
    ("columns", "guesses"),
    [
        ({"start": ONSETS, "end": ONSETS + 2.5}, []),
        ({"onset_s": ONSETS, "offset_s": ONSETS + 2.5}, []),
        ({"onset_ms": 1000 * ONSETS, "duration_ms": 2500}, []),
        ({"time (ms)": 1000 * ONSETS, "duration": 2500}, []),
        ({"time (ms)": 1000 * ONSETS, "duration": 2.5}, []),
        ({"onset": START + ONSETS, "duration": 2.5}, []),
        ({"timestamp": 1000 * (START + ONSETS), "duration": 2.5}, []),
        (
            {
                "timestamp": [
                    datetime.fromtimestamp(START + at, UTC).astimezone().replace(tzinfo=None) for at in ONSETS
                ],
                "duration": 2.5,
            },
            [],
        ),
        ({"onset": pd.to_datetime(ONSETS, unit="s"), "duration": 2.5}, []),
        ({"onset": 1000 * ONSETS, "duration": 2500}, ["times are taken as milliseconds"]),
        ({"latency": RATE * ONSETS, "duration": RATE * 2.5}, ["times are taken as samples"]),
        ({"onset": ONSETS, "duration": 2500}, ["durations are taken as milliseconds"]),
    ],
)
def test_a_table_in_any_unit_and_on_any_clock(intentd, tmp_path, columns, guesses):
    table = bare(imagery(["left"], 30))
    signal = save(table.assign(time=table.time + START), tmp_path / "a.csv")
    summary = summary_of(
        intentd, signal, "--cues", save(pd.DataFrame(columns).assign(direction=list("LRLR")), tmp_path / "b.csv")
    )
    assert_events(summary["events"], ONSETS, 2.5, list("LRLR"))
    assert all(guess in warning for guess, warning in zip(guesses, summary["warnings"], strict=True))


def test_a_table_of_a_longer_recording_is_not_squeezed_to_fit(intentd, tmp_path):
    table = save(pd.DataFrame({"onset": 2 + 10 * np.arange(60), "label": "left"}), tmp_path / "b.csv")
    summary = summary_of(intentd, save(bare(imagery(["left"], 30)), tmp_path / "a.csv"), "--cues", table)
    assert summary["events"][1]["onset"] == 12 and "outside the signal" in summary["warnings"][0]


def test_the_column_of_a_table_that_tells_cues_apart_is_read(intentd, bids):
    signal, events = bids
    table = pd.DataFrame({"onset": [1, 9], "duration": 4, "trial_type": "cue", "value": [7, 8]})
    save(table, events, sep="\t")
    assert labels(summary_of(intentd, signal)) == ["7", "8"]
    save(table.assign(trial_type="left_right_imagery"), events, sep="\t")
    assert labels(summary_of(intentd, signal)) == ["7", "8"]
    save(table.assign(hand=["left", "right"]), events, sep="\t")
    assert '--cues "hand"' in summary_of(intentd, signal)["warnings"][0]
    assert labels(summary_of(intentd, signal, "--cues", "hand")) == ["left", "right"]


@pytest.mark.parametrize("origin", [0, 12.5, START])
@pytest.mark.parametrize("saved", [{"sep": ";"}, {"sep": ";", "decimal": ",", "encoding": "utf-16"}, {}])
def test_stimulations_are_on_the_signals_clock(intentd, tmp_path, origin, saved):
    table = bare(imagery(["left"], 30))
    signal = save(table.assign(time=table.time + origin), tmp_path / "a.csv")
    stimulations = pd.DataFrame({"Time (s)": origin + np.array([1.5, 8.25]), "Identifier": [769, 770], "Duration": 0})
    summary = summary_of(intentd, signal, "--cues", save(stimulations, tmp_path / "b, c.csv", **saved))
    assert_events(summary["events"], [1.5, 8.25], 0, ["769", "770"])


def test_stimulations_as_newer_openvibe_writes_them(intentd, tmp_path):
    (tmp_path / "b.csv").write_text("Event Id,Event Date,Event Duration\n768:769,1.0:1.5,0:0\n770,3.0,0\n")
    summary = summary_of(intentd, save(bare(imagery(["left"])), tmp_path / "a.csv"), "--cues", "b.csv")
    assert_events(summary["events"], [1, 1.5, 3], 0, ["768", "769", "770"])


def unicorn(samples=3000):
    motion = np.hstack([noise(samples, 3, 1) / 100, 4 * noise(samples, 3, 2)])
    return np.column_stack([noise(samples, 8), motion, np.full(samples, 80), np.arange(samples), np.ones(samples)])


def test_a_unicorns_gyroscopes_are_no_eeg_in_any_format(intentd, tmp_path):
    np.savetxt(tmp_path / "a.csv", unicorn(), "%.3f", ",")
    np.savetxt(
        tmp_path / "b.csv", np.column_stack([np.arange(3000) / 250, unicorn(), pulses(3000, {9: 1})]), "%.3f", ","
    )
    write_xdf(tmp_path / "a.xdf", headset(12, 250, rows=unicorn(), labels=[], kind="Data"))
    for name, first, options in [("a.csv", 1, ["--rate", 250]), ("b.csv", 2, []), ("a.xdf", 1, [])]:
        summary = summary_of(intentd, tmp_path / name, *options)
        assert summary["channels"] == [f"Channel {first + n}" for n in range(8)]
        assert "guessed to be a Unicorn's" in summary["warnings"][-1]
    names = [f"E{n}" for n in range(14)] + ["battery", "counter", "validation"]
    summary = summary_of(intentd, tmp_path / "a.xdf", "--channel-names", ",".join(names))
    assert summary["channels"] == names[:14] and summary["warnings"] == []


@pytest.mark.parametrize(
    ("eeg", "width", "read", "words"), [(8, 25, 8, "NTL"), (4, 25, 4, "Ganglion"), (12, 24, 8, "not 10")]
)
def test_a_guessed_layout_says_so_and_names_what_it_drops(intentd, tmp_path, eeg, width, read, words):
    rows = np.arange(3000)
    others = [noise(3000, 3, 1) / 100, np.zeros((3000, width - eeg - 6)), START + rows / 250, 0 * rows]
    np.savetxt(tmp_path / "a.csv", np.column_stack([rows % 256, noise(3000, eeg), *others]), "%.6f", "\t")
    summary = summary_of(intentd, tmp_path / "a.csv")
    (warning,) = summary["warnings"]
    assert len(summary["channels"]) == read and "guessed" in warning and words in warning
