//! Accumulates probabilities over windows, so that one odd window moves nobody.

use crate::model::policy::Policy;

pub struct Evidence {
    policy: Policy,
    /// The weight of the past at each window.
    memory: f64,
    levels: Vec<f64>,
    /// The share of the levels that is still the even start, not signal.
    blank: f64,
    held: Option<usize>,
}

impl Evidence {
    pub fn new(policy: &Policy, classes: usize, hop_s: f64) -> Self {
        let memory = (-hop_s / policy.time_constant_s).exp();
        Self { policy: policy.clone(), memory, levels: vec![1.0 / classes as f64; classes], blank: 1.0, held: None }
    }

    pub fn reset(&mut self) {
        let even = 1.0 / self.levels.len() as f64;
        self.levels.fill(even);
        (self.blank, self.held) = (1.0, None);
    }

    /// Takes one window's probabilities and returns the class that the evidence now supports, if any.
    /// After a reset there is none until most of the evidence has come from signal.
    pub fn update(&mut self, p: &[f64]) -> Option<usize> {
        for (level, p) in self.levels.iter_mut().zip(p) {
            *level = self.memory * *level + (1.0 - self.memory) * p;
        }
        self.blank *= self.memory;
        let (leader, &level) = self.levels.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1))?;
        let threshold = if self.held == Some(leader) { self.policy.release } else { self.policy.enter };
        self.held = (level >= threshold && self.blank < 0.5).then_some(leader);
        self.held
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
    fn the_hop_does_not_change_how_fast_evidence_grows() {
        let after_a_second = |hops: u32| {
            let mut evidence = Evidence::new(&POLICY, 3, 1.0 / f64::from(hops));
            (0..hops).for_each(|_| _ = evidence.update(&LEFT));
            evidence.levels().to_vec()
        };
        assert_close(&after_a_second(2), &after_a_second(16), 1e-12);
    }
}
