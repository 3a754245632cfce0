"""scikit-learn's answers for the classifiers in src/classify/."""

import json
from pathlib import Path

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis, QuadraticDiscriminantAnalysis
from sklearn.gaussian_process import GaussianProcessClassifier
from sklearn.gaussian_process.kernels import RBF
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.utils.class_weight import compute_sample_weight

rng = np.random.default_rng(0)
# The first 36 rows are balanced.
labels = np.array([0, 1, 2] * 12 + [0] * 10 + [1] * 2)
rows = (rng.normal(size=(54, 4)) + np.eye(4)[[*labels, 0, 1, 2, 0, 1, 2]]) @ (np.eye(4) + 0.5)
rows = (rows * [1, 10, 0.1, 1] + [0, 100, 0, -5]).round(4)
x, queries = rows[:48], rows[48:]
even = np.ones(3) / 3


def standardised(count):
    scaler = StandardScaler().fit(x[:count])
    return scaler.transform(x[:count]), scaler.transform(queries)


def svm_margin(label):
    z, asked = standardised(48)
    svm = SVC(gamma=1 / 4, tol=1e-8).fit(z, labels == label, sample_weight=compute_sample_weight("balanced", labels))
    return svm.decision_function(asked)


def gp_latent_mean(label):
    z, asked = standardised(36)
    gp = GaussianProcessClassifier(RBF(2.0), optimizer=None).fit(z, labels[:36] == label)
    return gp.latent_mean_and_variance(asked)[0]


z, asked = standardised(48)
lda = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto", priors=even)
qda = QuadraticDiscriminantAnalysis(solver="eigen", shrinkage="auto", priors=even)
answers = {
    "features": x,
    "labels": labels,
    "queries": queries,
    "lda": lda.fit(x, labels).predict_proba(queries),
    "qda": qda.fit(x, labels).predict_proba(queries),
    "logistic": LogisticRegression(class_weight="balanced", tol=1e-10).fit(z, labels).predict_proba(asked),
    "svm": np.transpose([svm_margin(label) for label in range(3)]),
    "gp": np.transpose([gp_latent_mean(label) for label in range(3)]),
}
text = json.dumps({name: value.round(8).tolist() for name, value in answers.items()})
Path(__file__).with_suffix(".json").write_text(text + "\n")
