"""MNE's answers for the spatial filters in src/features/xdawn.rs."""

import json
from pathlib import Path

import mne
import numpy as np

mne.set_log_level("error")
rng = np.random.default_rng(0)

labels = np.arange(12) % 3
evoked = rng.normal(size=(3, 5, 2)) @ rng.normal(size=(3, 2, 16))
trials = (evoked[labels] + rng.normal(size=(5, 5)) @ rng.normal(size=(12, 5, 16))).round(3)
events = np.column_stack([100 * np.arange(12), np.zeros(12, int), labels + 1])
epochs = mne.EpochsArray(trials, mne.create_info(5, 128, "eeg"), events)
xdawn = mne.preprocessing.Xdawn(n_components=2, correct_overlap=False).fit(epochs)

answers = {"epochs": trials.transpose(0, 2, 1), "filters": np.array([xdawn.filters_[name][:2] for name in "123"])}
text = json.dumps({name: value.round(8).tolist() for name, value in answers.items()})
Path(__file__).with_suffix(".json").write_text(text + "\n")
