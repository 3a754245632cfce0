//! Bridges: processes of their own that follow `/v1/motion` and pass it on to a machine. Being apart from the
//! daemon, they can still send zero when it freezes or dies.
//!
//! `link` reaches the daemon, and `report` is what it tells it. `guard` decides which messages may be obeyed, and
//! `interlock` whether the machine is fit to. `serial` and `ros2` are the outputs.

mod fault;
mod guard;
mod interlock;
mod link;
mod outbox;
pub mod report;
pub mod ros2;
pub mod serial;
mod tls;

pub use link::Link;

use crate::error::{Error, Result};
use crate::os::{child, clock, signals};
use guard::Order;
use interlock::Interlock;
use outbox::Outbox;
use report::Report;
use std::time::Duration;
use tokio::sync::watch;

/// The output is repeated this often, so that its own watchdog can tell a live bridge from a dead one.
const PERIOD: Duration = Duration::from_millis(50);

/// Linear and angular.
type Speeds = [f64; 2];

pub trait Output {
    /// Takes in what the far end has said since the last call.
    fn sense(&mut self, now: f64) -> Result<Report>;

    /// Sends the speeds now or never. It must not queue them.
    fn send(&mut self, speeds: Speeds, now: f64) -> Result<()>;
}

pub struct Options {
    /// The output's speeds for a motion of 1.
    pub limits: Speeds,
    pub live_only: bool,
    /// Whether to end with the process that started this one.
    pub is_child: bool,
}

/// Runs until a signal or a fault that retrying cannot mend, and ends on zero.
pub fn run(link: &Link, output: &mut dyn Output, options: &Options) -> Result<()> {
    let system = |error| Error::Output(format!("Cannot start the bridge ({error}); check the limit on open files."));
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(system)?;
    let outbox = Outbox::new(Report { live_only: options.live_only, ..output.sense(clock::since_boot())? });
    let outcome = runtime.block_on(async {
        let asked_to_end = signals::catch().map_err(system)?;
        let (orders, latest) = watch::channel(Order::STOP);
        tokio::select! {
            biased;
            error = link.follow(&orders, &outbox, options.live_only) => Err(error),
            outcome = repeat(latest, &outbox, output, options) => outcome,
            () = asked_to_end => Ok(()),
            () = child::abandoned(), if options.is_child => Ok(()),
        }
    });
    runtime.shutdown_background();
    // More than once, and with time to leave, since nothing follows to make up for a lost one.
    let stop = |_| output.send([0.0; 2], clock::since_boot()).map(|()| std::thread::sleep(PERIOD));
    outcome.and((0..3).try_for_each(stop))
}

/// Only the newest order is kept, so there is no backlog to replay.
async fn repeat(
    mut latest: watch::Receiver<Order>,
    outbox: &Outbox,
    output: &mut dyn Output,
    &Options { limits, live_only, .. }: &Options,
) -> Result<()> {
    let mut interlock = Interlock::new(outbox.latest());
    loop {
        let report = Report { live_only, ..output.sense(clock::since_boot())? };
        let (order, now) = (*latest.borrow_and_update(), clock::since_boot());
        let speeds = interlock.pass(&order, &report, now);
        output.send([speeds[0] * limits[0], speeds[1] * limits[1]], now)?;
        outbox.post(report);
        let is_new = |newer: &Order| newer.speeds_at(clock::since_boot()) != order.speeds_at(now);
        let _ = tokio::time::timeout(PERIOD, latest.wait_for(is_new)).await;
    }
}
