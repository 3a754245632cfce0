//! Bridges: processes of their own that follow `/v1/motion` and pass it on to a machine. Being apart from the
//! daemon, they can still send zero when it freezes or dies.
//!
//! `link` reaches the daemon, `guard` decides what may be obeyed, and `serial` and `ros2` are the outputs.

mod fault;
mod guard;
mod link;
#[cfg(feature = "ros2")]
pub mod ros2;
pub mod serial;
mod tls;

pub use link::Link;

use crate::error::{Error, Result};
use crate::os::{clock, signals};
use guard::Order;
use std::time::Duration;
use tokio::sync::watch;

/// The output is repeated this often, so that its own watchdog can tell a live bridge from a dead one.
const PERIOD: Duration = Duration::from_millis(50);

/// Linear and angular.
type Speeds = [f64; 2];

pub trait Output {
    /// Sends the speeds now or fails. It must not queue them.
    fn send(&mut self, speeds: Speeds) -> Result<()>;
}

/// Runs until a signal or a fault that retrying cannot mend, and ends on zero. `limits` are the output's speeds
/// for a motion of 1.
pub fn run(link: &Link, output: &mut dyn Output, limits: Speeds) -> Result<()> {
    let system = |error| Error::Output(format!("Cannot start the bridge ({error}); check the limit on open files."));
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(system)?;
    let outcome = runtime.block_on(async {
        let asked_to_end = signals::catch().map_err(system)?;
        let (orders, latest) = watch::channel(Order::STOP);
        tokio::select! {
            biased;
            error = link.follow(&orders) => Err(error),
            outcome = repeat(latest, output, limits) => outcome,
            () = asked_to_end => Ok(()),
        }
    });
    runtime.shutdown_background();
    // More than once, and with time to leave, since nothing follows to make up for a lost one.
    let stopped = (0..3).try_for_each(|_| output.send([0.0; 2]).map(|()| std::thread::sleep(PERIOD)));
    outcome.and(stopped)
}

/// Only the newest order is kept, so there is no backlog to replay.
async fn repeat(mut latest: watch::Receiver<Order>, output: &mut dyn Output, limits: Speeds) -> Result<()> {
    loop {
        let speeds = latest.borrow_and_update().speeds_at(clock::since_boot());
        output.send([speeds[0] * limits[0], speeds[1] * limits[1]])?;
        let _ =
            tokio::time::timeout(PERIOD, latest.wait_for(|order| order.speeds_at(clock::since_boot()) != speeds)).await;
    }
}
