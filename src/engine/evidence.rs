//! Accumulates probabilities over windows, so that one odd window moves nobody.

use crate::model::control::Control;
use crate::model::policy::Policy;

/// A face must stay relaxed for this long to end a press, and before the first.
pub const RELAXED_S: f64 = 0.375;

pub struct Evidence {
    policy: Policy,
    /// The weight of the past at each window.
    memory: f64,
    hop_s: f64,
    levels: Vec<f64>,
    /// The share of the levels that is still the even start, not signal.
    blank: f64,
    held: Option<usize>,
    /// For a face switch.
    latch: Option<Latch>,
}

/// Makes one gesture one press, however long it is held and even if it began before the evidence did.
struct Latch {
    windows_to_relax: usize,
    /// Windows in a row below the release threshold.
    relaxed: usize,
    can_press: bool,
}

impl Latch {
    /// Whether the switch is closed after a window with this evidence.
    fn update(&mut self, level: f64, policy: &Policy, was_closed: bool) -> bool {
        self.relaxed = if level < policy.release { self.relaxed + 1 } else { 0 };
        self.can_press |= self.relaxed >= self.windows_to_relax;
        let presses = self.can_press && level >= policy.enter;
        self.can_press &= !presses;
        presses || (was_closed && !self.can_press)
    }
}

impl Evidence {
    pub fn new(policy: &Policy, classes: usize, hop_s: f64) -> Self {
        let memory = (-hop_s / policy.time_constant_s).exp();
        let levels = vec![1.0 / classes as f64; classes];
        Self { policy: policy.clone(), memory, hop_s, levels, blank: 1.0, held: None, latch: None }
    }

    pub fn for_control(self, control: Control) -> Self {
        let latch = Latch { windows_to_relax: (RELAXED_S / self.hop_s).ceil() as usize, relaxed: 0, can_press: false };
        Self { latch: (control == Control::Face).then_some(latch), ..self }
    }

    pub fn reset(&mut self) {
        let even = 1.0 / self.levels.len() as f64;
        self.levels.fill(even);
        (self.blank, self.held) = (1.0, None);
        self.latch.iter_mut().for_each(|latch| (latch.relaxed, latch.can_press) = (0, false));
    }

    /// Takes one window's probabilities and returns the class that the evidence now supports, if any.
    /// After a reset there is none until most of the evidence has come from signal.
    pub fn update(&mut self, p: &[f64]) -> Option<usize> {
        for (level, p) in self.levels.iter_mut().zip(p) {
            *level = self.memory * *level + (1.0 - self.memory) * p;
        }
        self.blank *= self.memory;
        if let Some(latch) = &mut self.latch {
            // A switch is its model's first class.
            self.held = latch.update(self.levels[0], &self.policy, self.held.is_some()).then_some(0);
            return self.held;
        }
        let (leader, &level) = self.levels.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1))?;
        let threshold = if self.held == Some(leader) { self.policy.release } else { self.policy.enter };
        self.held = (level >= threshold && self.blank < 0.5).then_some(leader);
        self.held
    }

    pub fn holds_gesture(&self) -> bool {
        self.latch.is_some() && self.held.is_some()
    }

    pub fn levels(&self) -> &[f64] {
        &self.levels
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    const POLICY: Policy = Policy { time_constant_s: 0.75, enter: 0.45, release: 0.4 };
    const LEFT: [f64; 3] = [1.0, 0.0, 0.0];
    const REST: [f64; 3] = [0.0, 0.0, 1.0];

    #[test]
    fn one_odd_window_moves_nobody_at_rest_or_after_a_reset() {
        let mut evidence = Evidence::new(&POLICY, 3, 0.5);
        let leaders = [LEFT, REST, REST, REST, REST, REST, REST, REST, LEFT, LEFT].map(|p| evidence.update(&p));
        assert_eq!(leaders.iter().position(|&leader| leader == Some(0)), Some(9));
        evidence.reset();
        assert_eq!(evidence.update(&LEFT), None);
    }

    #[test]
    fn a_command_outlasts_a_dip_that_would_not_start_one_but_fades_with_doubt() {
        let (mut evidence, dip) = (Evidence::new(&POLICY, 3, 0.5), [0.42, 0.29, 0.29]);
        let mut after = |p: [f64; 3]| (0..20).map(|_| evidence.update(&p)).last().unwrap();
        assert_eq!([dip, LEFT, dip, [1.0 / 3.0; 3]].map(&mut after), [None, Some(0), Some(0), None]);
    }

    #[test]
    fn a_face_presses_only_after_it_has_relaxed_and_a_dip_does_not_end_the_press() {
        let policy = Policy { time_constant_s: 0.001, enter: 0.6, release: 0.1 };
        let mut evidence = Evidence::new(&policy, 2, 0.125).for_control(Control::Face);
        let mut closed = |level: char| {
            let p = f64::from(level.to_digit(10).unwrap()) / 10.0;
            if evidence.update(&[p, 1.0 - p]).is_some() { '#' } else { '.' }
        };
        assert_eq!("99009000592009000059".chars().map(&mut closed).collect::<String>(), ".........#######...#");
    }

    #[test]
    fn the_hop_does_not_change_how_fast_evidence_grows() {
        let after_a_second = |hops: u32| {
            let mut evidence = Evidence::new(&POLICY, 3, 1.0 / f64::from(hops));
            (0..hops).for_each(|_| _ = evidence.update(&LEFT));
            evidence.levels().to_vec()
        };
        assert_close(&after_a_second(2), &after_a_second(16), 1e-12);
    }
}
