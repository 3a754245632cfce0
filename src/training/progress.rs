//! Tells the caller how far the work is, from any thread, and lets it call the work off.

use crate::error::{Result, fail};
use crate::os::threads::lock;
use std::ops::ControlFlow;
use std::sync::Mutex;

/// Is given the fraction done, which never falls, and a sentence. `Break` cancels the work with an error.
pub type OnProgress<'a> = &'a (dyn Fn(f64, &str) -> ControlFlow<()> + Sync);

/// A part of the whole work.
#[derive(Clone, Copy)]
pub struct Progress<'a> {
    listener: OnProgress<'a>,
    done: &'a Mutex<f64>,
    share: f64,
}

impl Progress<'_> {
    /// Runs `work` as the whole.
    pub fn track<T>(listener: OnProgress, work: impl FnOnce(Progress) -> Result<T>) -> Result<T> {
        let whole = Progress { listener, done: &Mutex::new(0.0), share: 1.0 };
        let result = work(whole)?;
        whole.advance(1.0, "Done.")?;
        Ok(result)
    }

    pub fn part(self, share: f64) -> Self {
        Self { share: self.share * share, ..self }
    }

    /// One of `count` equal parts.
    pub fn one_of(self, count: usize) -> Self {
        self.part(1.0 / count as f64)
    }

    /// Runs `work` as all of this part.
    pub fn step<T>(self, doing: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.advance(0.0, doing)?;
        let result = work()?;
        self.advance(self.share, doing)?;
        Ok(result)
    }

    fn advance(self, by: f64, doing: &str) -> Result<()> {
        let mut done = lock(self.done);
        *done = (*done + by).min(1.0);
        if (self.listener)(*done, doing).is_break() {
            fail!(Training, "Training was cancelled.");
        }
        Ok(())
    }
}

/// Maps on every core. Of several errors it gives the first in order, whichever thread met its own first.
pub fn in_parallel<T: Sync, U: Send>(items: &[T], work: impl Fn(&T) -> Result<U> + Sync + Send) -> Result<Vec<U>> {
    use rayon::prelude::*;
    items.par_iter().with_max_len(1).map(work).collect::<Vec<_>>().into_iter().collect()
}
