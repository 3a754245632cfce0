//! Classifiers: feature vectors in, class probabilities out.
