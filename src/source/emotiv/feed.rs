//! What both links do alike: decode and save packets, report trouble, and try again for ever.

use super::HeadsetConfig;
use super::protocol::{Decoder, Trouble};
use super::saver::Saver;
use crate::error::{Error, Result};
use crate::os::clock;
use crate::signal::{StreamInfo, channels};
use crate::source::Sink;
use std::time::Duration;

/// The longest that a link waits for a packet before it checks whether the session has ended.
pub const TICK: Duration = Duration::from_millis(250);
/// Empty waits in a row that mean the headset has gone. Counted, not timed, so that a suspended process is no silence.
pub const SILENT_TICKS: u32 = 8;
const FIRST_RETRY: Duration = Duration::from_millis(250);
const LAST_RETRY: Duration = Duration::from_secs(4);

/// Why a link gave up.
#[derive(Debug)]
pub enum Failure {
    /// It may pass, or be put right while the session waits.
    Passing(String),
    Final(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Final(error)
    }
}

impl From<String> for Failure {
    fn from(reason: String) -> Self {
        Self::Passing(reason)
    }
}

/// One unbroken connection to a headset.
pub struct Connection {
    pub name: String,
    pub decoder: Decoder,
    /// A reading from outside the frames, which is preferred to theirs.
    pub battery: Option<u8>,
}

pub struct Feed<'a> {
    sink: &'a mut dyn Sink,
    saver: Option<Saver>,
    /// The rate that the sink was told, if it has heard of no loss since.
    announced: Option<u16>,
    reported: Option<String>,
    retry: Duration,
}

impl<'a> Feed<'a> {
    /// Repeats `attempt` until the session ends, which is when it returns `Ok`.
    pub fn run(
        config: &HeadsetConfig,
        sink: &'a mut dyn Sink,
        mut attempt: impl FnMut(&mut Self) -> Result<(), Failure>,
    ) -> Result<()> {
        let saver = config.save_packets.as_deref().map(Saver::create).transpose()?;
        let mut feed = Self { sink, saver, announced: None, reported: None, retry: FIRST_RETRY };
        loop {
            match attempt(&mut feed) {
                Ok(()) => return Ok(()),
                Err(Failure::Final(error)) => return Err(error),
                Err(Failure::Passing(reason)) => feed.lose(reason),
            }
            if !feed.sink.wait(feed.retry) {
                return Ok(());
            }
            feed.retry = LAST_RETRY.min(2 * feed.retry);
        }
    }

    pub fn is_running(&mut self) -> bool {
        self.sink.is_running()
    }

    pub fn lose(&mut self, reason: String) {
        self.announced = None;
        if self.reported.as_ref() != Some(&reason) {
            self.reported = Some(reason.clone());
            self.sink.lost(reason);
        }
    }

    /// Takes a packet that has just arrived. Fails if the connection is better made afresh.
    pub fn take(&mut self, packet: &[u8], connection: &mut Connection) -> Result<(), Failure> {
        let Connection { name, decoder, battery } = connection;
        for mut batch in decoder.push(packet, Some(clock::now())) {
            if self.announced.replace(batch.rate) != Some(batch.rate) {
                self.sink.opened(StreamInfo::new(name, &channels::EPOC, batch.rate.into()));
                (self.reported, self.retry) = (None, FIRST_RETRY);
            }
            batch.chunk.battery = battery.or(batch.chunk.battery);
            self.sink.samples(batch.chunk);
        }
        self.saver.iter_mut().for_each(|saver| saver.save(packet));
        let Some(trouble) = decoder.trouble() else { return Ok(()) };
        Err(Failure::Passing(match trouble {
            Trouble::NoKey => format!(
                "No known key decrypts the packets from {name}; use EmotivPRO's LSL outlet with kind = \"lsl\", and set save_packets to report it."
            ),
            Trouble::Noise => format!("The packets from {name} have turned to noise; switch the headset off and on."),
            Trouble::Behind => {
                format!("The link to {name} cannot keep up; move the headset closer, or set it to 128 Hz.")
            }
        }))
    }
}
