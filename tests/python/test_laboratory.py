"""What laboratories hold: BrainVision against pybv and MNE, the BCI Competition's GDF, and what is not read."""

import json
from datetime import datetime

import mne
import numpy as np
import pybv
import pytest
import scipy.io
from recordings import as_table, assert_events, labels, noise, summary_of, values, write_gdf

NAMES, EEG = ["C3", "Cz", "C4", "FCC3h", "HEOG"], noise(1300, 5)
EVENTS = [
    {"onset": 100, "description": 1},
    {"onset": 300, "duration": 500, "description": "left hand, é", "type": "Comment"},
    {"onset": 900, "description": 12, "type": "Response"},
]
mne.set_log_level("ERROR")


def brainvision(folder, **options):
    options = {"events": EVENTS, "meas_date": "20240704131243000000", "data": EEG.T * 1e-6} | options
    pybv.write_brainvision(sfreq=250, ch_names=NAMES, fname_base="a", folder_out=folder, **options)
    # MNE reads only the form that the format asks for.
    (folder / "unescaped.vmrk").write_text(markers := (folder / "a.vmrk").read_text())
    (folder / "a.vmrk").write_text(markers.replace("hand, ", r"hand\1 "))
    return folder / "a.vhdr"


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def assert_as_in_mne(intentd, header):
    summary, table = as_table(intentd, header, header.parent)
    raw = mne.io.read_raw_brainvision(header)
    assert (summary["channels"], summary["rate"], summary["warnings"]) == (NAMES[:4], 250, [])
    np.testing.assert_allclose(values(summary, table), raw.get_data()[:4].T * 1e6, atol=1e-4)
    assert_events(summary["events"], raw.annotations.onset, raw.annotations.duration, raw.annotations.description)
    return summary


@pytest.mark.filterwarnings("ignore:Encountered unsupported")
@pytest.mark.parametrize("options", [{}, {"fmt": "binary_int16"}, {"unit": "mV", "resolution": 1e-3}])
def test_brainvision_from_pybv(intentd, tmp_path, options):
    summary = assert_as_in_mne(intentd, brainvision(tmp_path, **options))
    assert summary["started"] == datetime(2024, 7, 4, 13, 12, 43).timestamp()
    (tmp_path / "unescaped.vmrk").replace(tmp_path / "a.vmrk")
    assert summary == summary_of(intentd, tmp_path / "a.eeg") == summary_of(intentd, tmp_path / "a.vmrk")


def test_brainvision_in_its_other_forms(intentd, tmp_path):
    header, samples = brainvision(tmp_path, resolution=1), tmp_path / "a.eeg"
    edit(header, "=MULTIPLEXED", "=VECTORIZED")
    samples.write_bytes(EEG.T.astype("<f4").tobytes())
    assert_as_in_mne(intentd, header)

    edit(header, "=IEEE_FLOAT_32", "=INT_32\nUseBigEndianOrder=YES")
    samples.write_bytes(EEG.T.astype(">i4").tobytes())
    np.testing.assert_array_equal(values(*as_table(intentd, header, tmp_path)), EEG[:, :4].astype(int))

    edit(header, "=VECTORIZED", "=MULTIPLEXED")
    edit(header, "=BINARY", "=ASCII")
    edit(header, "[Binary Infos]", "[ASCII Infos]\nDecimalSymbol=.\nSkipLines=1\nSkipColumns=0")
    np.savetxt(samples, EEG, "%.2f", header=" ".join(NAMES))
    assert_as_in_mne(intentd, header)


def test_brainvision_that_was_paused_renamed_or_cut(intentd, tmp_path):
    brainvision(tmp_path)
    with (tmp_path / "a.vmrk").open("a") as markers:
        markers.write("Mk5=New Segment,,1001,1,0,20240704132000000000\n")
    assert assert_as_in_mne(intentd, tmp_path / "a.vhdr")["gaps"] == 1
    header, markers, samples = (
        (tmp_path / f"a.{end}").rename(tmp_path / f"b.{end}") for end in ("vhdr", "vmrk", "eeg")
    )
    assert len(summary_of(intentd, header)["events"]) == 4
    samples.write_bytes(samples.read_bytes()[:-7])
    markers.unlink()
    summary = summary_of(intentd, header)
    assert summary["samples"] == 1299 and "cut short" in summary["warnings"][0] and "a.vmrk" in summary["warnings"][1]
    samples.unlink()
    assert "copy all three files" in intentd.fails("inspect", header)


@pytest.mark.parametrize("more", [",0", ",", ",7,user,1"])
def test_brainvision_markers_with_more_fields(intentd, tmp_path, more):
    header, markers = brainvision(tmp_path, meas_date=None), tmp_path / "a.vmrk"
    lines = [line for line in markers.read_text().splitlines() if "pybv" not in line]
    markers.write_text("".join(line + more * line.startswith("Mk") + "\n" for line in lines))
    assert len(assert_as_in_mne(intentd, header)["events"]) == 3


def test_a_v_amp_has_one_channel_more_than_it_lists(intentd, tmp_path):
    header = brainvision(tmp_path, resolution=1).rename(tmp_path / "a.ahdr")
    (tmp_path / "a.vmrk").rename(tmp_path / "a.amrk")
    edit(header, "a.vmrk", "a.amrk")
    (tmp_path / "a.eeg").write_bytes(np.hstack([EEG, noise(1300, 1, 1)]).astype("<f4").tobytes())
    summary = assert_as_in_mne(intentd, header)
    assert summary == summary_of(intentd, tmp_path / "a.eeg") == summary_of(intentd, tmp_path / "a.amrk")


def test_brainvision_markers_are_named_without_their_type(intentd, tmp_path):
    events = np.column_stack([250 + 1250 * np.arange(12), [1, 2] * 6])
    header = brainvision(tmp_path, events=events, data=noise(15_500, 5).T * 1e-6)
    intentd("train", header, "--labels", "S1=left,2=right", "--pipeline", "csp", "--out", tmp_path / "a.model")
    assert summary_of(intentd, tmp_path / "a.model")["classes"] == ["left", "right"]


def test_a_bci_competition_file_trains_by_default(intentd, tmp_path):
    digits = (noise(26_000, 5) * 200).round()
    digits[12_400:12_500] = -32768
    trials = [[(start, 768, 1875), (start + 500, 769 + n % 2, 313)] for n, start in enumerate(range(0, 24_000, 2000))]
    events = [(12_500, 32766, 0), *(event for trial in trials for event in trial)]
    path = write_gdf(tmp_path / "A01T.gdf", ["EEG-Fz", "EEG", "EEG", "EEG-C3", "EOG-left"], digits, events)
    summary, table = as_table(intentd, path, tmp_path)
    assert summary["channels"] == ["Fz", "EEG#1", "EEG#2", "C3"] and labels(summary).count("769") == 6
    assert summary["started"] == datetime(2005, 1, 17, 12).timestamp()
    expected = np.where(digits == -32768, np.nan, (digits + 32768) * 200 / 65535 - 100)
    np.testing.assert_allclose(values(summary, table), expected[:, :4], atol=1e-9)
    done = intentd.attempt("train", path, "--out", tmp_path / "a.model")
    assert done.returncode == 0 and "not learnt" not in done.stderr, done.stderr
    assert json.loads(intentd("inspect", tmp_path / "a.model", "--json"))["channels"] == summary["channels"]


def test_a_format_that_is_not_read_is_named_with_a_way_out(intentd, tmp_path):
    raw = mne.io.RawArray(EEG.T * 1e-6, mne.create_info(NAMES, 250, "eeg"))
    raw.save(tmp_path / "a_raw.fif")
    raw.save(tmp_path / "a_raw.fif.gz")
    (tmp_path / "renamed").write_bytes((tmp_path / "a_raw.fif").read_bytes())
    for name in ["a.set", "a.mat"]:
        scipy.io.savemat(tmp_path / name, {"data": EEG}, appendmat=False)
    np.save(tmp_path / "a.npy", EEG)
    (tmp_path / "a.mff").mkdir()
    kinds = {"a_raw.fif": "FIF", "a_raw.fif.gz": "FIF", "renamed": "FIF", "a.set": "EEGLAB", "a.mat": "MATLAB"}
    for name, kind in (kinds | {"a.npy": "NumPy", "a.mff": "EGI"}).items():
        message = intentd.fails("inspect", tmp_path / name)
        assert kind in message and ("EDF" in message or "CSV" in message)
    mne.io.read_raw(tmp_path / "a_raw.fif").export(tmp_path / "out.edf")
    assert summary_of(intentd, tmp_path / "out.edf")["samples"] == 1300


@pytest.mark.parametrize(("lost", "durations"), [(4, [1, 1, 0]), (20, [0, 0]), (40, [])])
def test_a_gdf_cut_in_its_events_gives_those_that_are_whole(intentd, tmp_path, lost, durations):
    path = write_gdf(tmp_path / "a.gdf", NAMES, 300 * EEG, [(250 * n, 769, 250) for n in range(3)])
    path.write_bytes(path.read_bytes()[:-lost])
    summary = summary_of(intentd, path)
    assert [event["duration"] for event in summary["events"]] == durations and "cut short" in summary["warnings"][0]


def test_brainvision_with_a_rate_of_0_says_so(intentd, tmp_path):
    path = brainvision(tmp_path)
    path.write_text(path.read_text().replace("SamplingInterval=", "SamplingInterval=0\n;"))
    assert "SamplingInterval of 0" in intentd.fails("inspect", path)
    assert summary_of(intentd, path, "--rate", 250)["rate"] == 250
