"""The answers of SciPy, PyWavelets, antropy, vmdpy and EMD-signal for the features in src/features/bank."""

import json
from pathlib import Path

import antropy
import numpy as np
import pywt
from PyEMD import EMD
from scipy import signal, stats
from scipy.spatial.distance import pdist
from vmdpy import VMD

RATE = 128
t = np.arange(256) / RATE
tones = sum(size * np.sin(2 * np.pi * hz * t + hz) for size, hz in [(9, 3), (12, 11), (7, 23), (5, 37), (4, 52)])
x = (tones + np.random.default_rng(0).normal(1, 1, len(t))).round(3)


def slope(sizes, values):
    return stats.linregress(np.log(sizes), np.log(values)).slope


def rescaled_range(size):
    blocks = x.reshape(-1, size)
    return np.mean(np.ptp(signal.detrend(blocks, type="constant").cumsum(axis=1), axis=1) / blocks.std(axis=1))


def fluctuation(size):
    return np.sqrt(np.mean(signal.detrend((x - x.mean()).cumsum().reshape(-1, size)) ** 2))


def sample_entropy(scale):
    coarse = x[: len(x) // scale * scale].reshape(-1, scale).mean(axis=1)
    return antropy.sample_entropy(coarse, order=2, tolerance=0.2 * x.std())


analytic = signal.hilbert(x)
modes, _, centres = VMD(x, alpha=1000, tau=0, K=5, DC=0, init=1, tol=1e-9)
radii = np.array([0.25, 0.5, 1]) * x.std()
distances = pdist(np.column_stack([x[:-4], x[2:-2], x[4:]]), "chebyshev")
answers = {
    "signal": x,
    "summary": [x.mean(), x.std(), stats.skew(x), stats.kurtosis(x), stats.entropy(x**2)],
    "trimmed": stats.mstats.winsorize(x, (0.03, 0.03)).data,
    "density": signal.welch(x, RATE, signal.windows.cosine(RATE), detrend=False)[1],
    "wavelet": np.concatenate(pywt.wavedec(x, "db4", mode="symmetric", level=5)[::-1]),
    "variational": modes[np.argsort(centres[-1])][:, ::4],
    "first_mode": EMD(FIXE=5).emd(x, max_imf=1)[0],
    "amplitude": abs(analytic),
    "frequency": np.diff(np.unwrap(np.angle(analytic))) * RATE / (2 * np.pi),
    "hjorth": [x.var(), *antropy.hjorth_params(x)],
    "hurst": slope(2 ** np.arange(3, 9), [rescaled_range(size) for size in 2 ** np.arange(3, 9)]),
    "dfa": slope(2 ** np.arange(2, 7), [fluctuation(size) for size in 2 ** np.arange(2, 7)]),
    "correlation_dimension": slope(radii, [(distances < radius).sum() for radius in radii]),
    "sample_entropy": [sample_entropy(scale) for scale in range(1, 6)],
}
rounded = {name: np.round(values, 7).tolist() for name, values in answers.items()}
Path(__file__).with_suffix(".json").write_text(json.dumps(rounded, allow_nan=False) + "\n")
