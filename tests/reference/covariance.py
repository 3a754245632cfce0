"""What SciPy, MNE and pyRiemann give for the covariance features in src/features/."""

import json
from pathlib import Path

import mne
import numpy as np
from pyriemann.tangentspace import TangentSpace
from scipy import signal

mne.set_log_level("error")
rng = np.random.default_rng(0)

stream = (4200 + 30 * rng.normal(size=(48, 3))).round(2)
sos = signal.butter(4, [7, 13], "band", fs=128, output="sos")
filtered = signal.sosfilt(sos, stream - stream[0], axis=0)
twinned = np.hstack([filtered[-32:], filtered[-35:-3]])

labels = np.arange(12) % 2
sources = rng.normal(size=(12, 5, 40)) * np.array([[3, 1, 1.5, 1, 1], [1, 2, 1, 1, 1]])[labels, :, None]
trials = rng.normal(size=(5, 5)) @ sources
covariances = trials @ trials.transpose(0, 2, 1) / 40
tangent = TangentSpace().fit(covariances)

epochs = rng.normal(size=(5, 2, 4)).round(3)
induced = mne.EpochsArray(epochs.copy(), mne.create_info(2, 128, "eeg")).subtract_evoked().get_data()

answers = {
    "stream": stream,
    "twinned_covariance": twinned.T @ twinned / 32,
    "covariances": covariances[:, *np.triu_indices(5)],
    "csp": mne.decoding.CSP(4, log=True).fit_transform(trials, labels),
    "mean": tangent.reference_,
    "tangent": tangent.transform(covariances),
    "epochs": epochs.transpose(0, 2, 1),
    "induced": induced.transpose(0, 2, 1),
}
text = json.dumps({name: value.round(8).tolist() for name, value in answers.items()})
Path(__file__).with_suffix(".json").write_text(text + "\n")
