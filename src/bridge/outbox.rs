//! What the daemon has yet to hear of the output.

use super::report::Report;
use std::cell::{Cell, RefCell};

pub struct Outbox {
    report: RefCell<Report>,
    /// A press counts even if the daemon was out of reach until after it.
    has_press: Cell<bool>,
}

impl Outbox {
    pub fn new(report: Report) -> Self {
        Self { has_press: report.stop_button.into(), report: report.into() }
    }

    pub fn post(&self, report: Report) {
        self.has_press.set(self.has_press.get() || report.stop_button);
        let before = self.report.replace(report.clone());
        if before.detail != report.detail {
            tracing::info!("{}", report.detail);
        }
    }

    pub fn note_sent(&self, report: &Report) {
        self.has_press.set(self.has_press.get() && !report.stop_button);
    }

    pub fn latest(&self) -> Report {
        let report = self.report.borrow().clone();
        Report { stop_button: report.stop_button || self.has_press.get(), ..report }
    }
}
