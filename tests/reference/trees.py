"""scikit-learn's answers for the decision tree in src/classify/tree.rs."""

import json
from pathlib import Path

import numpy as np
from sklearn.tree import DecisionTreeClassifier

rng = np.random.default_rng(0)
labels = np.repeat([0, 1, 2], [53, 31, 23])
features = (rng.normal(size=(len(labels), 2)) + np.array([[0, 0], [2, 0], [0, 2]])[labels]).round(4)
test = rng.normal(0.7, 1.5, size=(60, 2)).round(3)
tree = DecisionTreeClassifier(max_depth=10, min_samples_split=10, class_weight="balanced", random_state=0)
answers = {"features": features, "labels": labels, "test": test, "predicted": tree.fit(features, labels).predict(test)}
Path(__file__).with_suffix(".json").write_text(json.dumps({key: x.tolist() for key, x in answers.items()}) + "\n")
