//! Keeps the output at zero from any trouble at the far end until the pilot has been disarmed. Pure. The daemon
//! disarms when it hears of the trouble; this holds before it has heard, and if it never does.

use super::Speeds;
use super::guard::Order;
use super::report::Report;

pub struct Interlock {
    report: Report,
    /// When there was last trouble while the pilot may have been armed.
    tripped_at: f64,
}

impl Interlock {
    pub fn new(report: Report) -> Self {
        Self { report, tripped_at: f64::NEG_INFINITY }
    }

    pub fn pass(&mut self, order: &Order, report: &Report, now: f64) -> Speeds {
        let is_trouble = report.interrupts(&self.report) || report.stop_button || !report.state.may_be_heard();
        self.report.clone_from(report);
        if is_trouble && !order.is_disarmed {
            self.tripped_at = now;
        }
        if is_trouble || order.disarmed_at < self.tripped_at { [0.0; 2] } else { order.speeds_at(now) }
    }
}

#[cfg(test)]
mod tests {
    use super::super::guard::Guard;
    use super::super::report::Contact::{self, *};
    use super::*;

    fn report(state: Contact) -> Report {
        Report::new(state, "")
    }

    /// Whether it moves at each step, given the pilot's phase and what the output senses.
    fn moves(steps: &[(&str, Report)]) -> Vec<bool> {
        let (mut guard, mut interlock) = (Guard::new(false, 0.0), Interlock::new(steps[0].1.clone()));
        let step = |(n, (phase, report)): (usize, &(&str, Report))| {
            let now = n as f64 / 10.0;
            let speeds = r#""linear":1,"angular":0,"valid_ms":250"#;
            guard.read(&format!(r#"{{"v":1,"type":"motion","time":{now},"phase":"{phase}",{speeds}}}"#), now).unwrap();
            interlock.pass(&guard.order, report, now + 0.01) != [0.0; 2]
        };
        steps.iter().enumerate().map(step).collect()
    }

    #[test]
    fn after_any_trouble_not_even_a_new_move_passes_until_the_pilot_was_disarmed() {
        let well = report(Connected);
        let pressed = Report { stop_button: true, ..well.clone() };
        for trouble in [report(Lost), report(Connecting), pressed, Report { arrivals: 1, ..well.clone() }] {
            let phases = ["disarmed", "moving", "moving", "moving", "choosing", "moving", "disarmed", "moving"];
            let mut steps = phases.map(|phase| (phase, well.clone()));
            steps[2].1 = trouble;
            assert_eq!(moves(&steps), [false, true, false, false, false, false, false, true]);
        }
    }

    #[test]
    fn a_board_that_first_answers_under_a_disarmed_pilot_may_move_and_under_an_armed_one_may_not() {
        for (phase, may_move) in [("disarmed", true), ("choosing", false)] {
            let steps = [(phase, report(Unconfirmed)), (phase, report(Connected)), ("moving", report(Connected))];
            assert_eq!(moves(&steps)[2], may_move);
        }
    }
}
