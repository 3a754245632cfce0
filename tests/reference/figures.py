"""scikit-learn's and SciPy's scores for the figures in src/training."""

import json
from pathlib import Path

import numpy as np
from scipy import stats
from sklearn import metrics

WINDOWS = 3
random = np.random.default_rng(3)
# Left, right and rest trials in unequal numbers.
trials = random.permutation(np.repeat([0, 1, 2], [8, 11, 17]))
truth = np.repeat(trials, WINDOWS)
scores = np.exp(random.normal(size=(len(truth), 3)) + 0.6 * np.eye(3)[truth])
p = (scores / scores.sum(axis=1, keepdims=True)).round(4)
decoded, task = p.argmax(axis=1), truth < 2


def accuracy(labels):
    return metrics.balanced_accuracy_score(np.repeat(labels, WINDOWS), decoded)


null = stats.permutation_test([trials], accuracy, permutation_type="pairings", n_resamples=9999, rng=random)
spread = null.null_distribution - null.null_distribution.mean()
answers = {
    "trials": trials.tolist(),
    "p": p.tolist(),
    "overall": accuracy(trials),
    "task_rest": metrics.balanced_accuracy_score(task, decoded < 2),
    "left_right": metrics.balanced_accuracy_score(truth[task], p[task, :2].argmax(axis=1)),
    "kappa": metrics.cohen_kappa_score(truth, decoded),
    "confusion": metrics.confusion_matrix(truth, decoded).tolist(),
    "sensitivity": metrics.recall_score(truth, decoded, average=None).tolist(),
    "specificity": [metrics.recall_score(truth != c, decoded != c) for c in range(3)],
    "p_value": np.mean(null.null_distribution.mean() + np.sqrt(2) * spread >= null.statistic),
    "wilson_21_of_30": list(stats.binomtest(21, 30).proportion_ci(method="wilson")),
}
Path(__file__).with_suffix(".json").write_text(json.dumps(answers) + "\n")
