//! Labelled windows, honest splits, evaluation and reports.
