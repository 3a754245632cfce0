//! The bridges that follow the motion, and what each last said of its machine.

use super::Drive;
use crate::bridge::report::Report;
use crate::error::{Error, Result};
use crate::os::threads::lock;
use crate::pilot::Choice;
use std::collections::BTreeMap;

const JOINED: &str = "A chair was connected. Check it, and arm again.";
const LEFT: &str = "The chair was disconnected. Arm again once it is back.";
const CHANGED: &str = "The connection to the chair changed. Check it, and arm again.";

#[derive(Default)]
pub struct Bridges {
    reports: BTreeMap<u64, Report>,
    next_id: u64,
    has_had_one: bool,
}

/// All of the bridges together.
pub struct Machines {
    /// Of the one that is likeliest to move something.
    pub foremost: Option<Report>,
    pub count: usize,
    pub stop_button: bool,
    /// Whether a signal with no person behind it could move any.
    pub obeys_any_source: bool,
    /// Whether one has joined since they were last forgotten.
    pub has_had_one: bool,
    pub testing: Option<Choice>,
}

/// A bridge counts as joined for as long as this is kept.
pub struct Joined {
    drive: Drive,
    id: u64,
}

impl Joined {
    pub fn report(&self, report: Report) {
        if lock(&self.drive.cockpit).bridges.reports.get(&self.id) == Some(&report) {
            return;
        }
        self.drive.change_bridges(|bridges| {
            let before = bridges.reports.insert(self.id, report.clone())?;
            report.interrupts(&before).then_some(if report.state.may_be_heard() { CHANGED } else { LEFT })
        });
    }
}

impl Drop for Joined {
    fn drop(&mut self) {
        self.drive.change_bridges(|bridges| bridges.reports.remove(&self.id).map(|_| LEFT));
    }
}

impl Drive {
    /// Disarms, as does leaving: whoever armed did so for the machines that there were then.
    pub fn join_bridge(&self, report: Report) -> Joined {
        let mut id = 0;
        self.change_bridges(|bridges| {
            (id, bridges.next_id, bridges.has_had_one) = (bridges.next_id, bridges.next_id + 1, true);
            bridges.reports.insert(id, report);
            Some(JOINED)
        });
        Joined { drive: self.clone(), id }
    }

    /// From now on, the bridges that there have been are not missed.
    pub fn forget_bridges(&self) {
        self.change_bridges(|bridges| {
            bridges.has_had_one = false;
            None
        });
    }

    pub fn machines(&self) -> Machines {
        let cockpit = lock(&self.cockpit);
        let reports = || cockpit.bridges.reports.values();
        Machines {
            foremost: reports().max_by_key(|report| report.state).cloned(),
            count: reports().count(),
            stop_button: reports().any(|report| report.stop_button),
            obeys_any_source: reports().any(|report| !report.live_only),
            has_had_one: cockpit.bridges.has_had_one,
            testing: cockpit.wheel_test.movement(),
        }
    }

    /// Starts one short move, which only bridges are told of.
    pub fn test_wheels(&self, choice: Choice) -> Result<()> {
        self.step(|cockpit, now| {
            cockpit.end_showing();
            let has_chair = cockpit.bridges.reports.values().any(|report| report.state.may_be_heard());
            let no_chair = (!has_chair).then_some("No chair is connected. Connect one first.");
            no_chair
                .or(self.wheel_test_obstacle(cockpit))
                .map_or_else(|| cockpit.wheel_test.start(choice, now), Err)
                .map_err(|sentence| Error::Output(sentence.into()))
                .inspect(|()| tracing::info!("Testing the chair: {}.", choice.as_str()))
        })
    }

    /// `change` returns why to disarm, if it should.
    fn change_bridges(&self, change: impl FnOnce(&mut Bridges) -> Option<&'static str>) {
        self.step(|cockpit, _| change(&mut cockpit.bridges).inspect(|reason| cockpit.disarm(reason)));
        self.changes.announce();
    }
}
