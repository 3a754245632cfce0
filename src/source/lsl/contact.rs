//! EmotivPRO gives contact quality and the battery in a stream of their own, beside the EEG.

use super::discovery::{Computer, Found, Lookout, Sighting};
use super::reader::{Description, Reader};
use crate::os::clock;
use crate::os::threads::lock;
use crate::signal::channels::electrode;
use crate::signal::{Channel, Chunk, Contact};
use std::io;
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

/// Grades come twice a second. Older ones than this say nothing of the electrodes now.
const FRESH_S: f64 = 2.0;
/// After this much silence the stream is looked for afresh.
const ABANDON_S: f64 = 10.0;
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(Default)]
struct Report {
    /// One for each channel of the EEG stream.
    contact: Vec<Contact>,
    battery: Option<u8>,
    heard_at: f64,
}

/// Follows the contact-quality stream of one headset, whenever that is in sight, until it is dropped.
pub struct ContactWatch(Arc<Mutex<Report>>);

impl ContactWatch {
    pub fn start(eeg: &Found, channels: &[Channel]) -> Self {
        let report = Arc::default();
        let watcher = Watcher {
            eeg: eeg.sighting.clone(),
            computer: eeg.computer(),
            electrodes: channels.iter().map(|channel| electrode(&channel.label)).collect(),
            report: Arc::downgrade(&report),
        };
        // On its own thread, since connecting can take seconds that the EEG must not wait.
        if let Err(error) = std::thread::Builder::new().name("lsl-contact".into()).spawn(move || watcher.run()) {
            tracing::warn!("Contact quality will not be read ({error}).");
        }
        Self(report)
    }

    pub fn annotate(&self, chunk: Chunk) -> Chunk {
        let report = lock(&self.0);
        if clock::now() - report.heard_at > FRESH_S {
            return chunk;
        }
        Chunk { contact: report.contact.clone(), battery: report.battery, ..chunk }
    }
}

struct Watcher {
    eeg: Sighting,
    computer: Computer,
    electrodes: Vec<Option<String>>,
    report: Weak<Mutex<Report>>,
}

impl Watcher {
    fn run(&self) {
        while self.report.strong_count() > 0 {
            let Some(found) = self.find() else { return };
            if let Err(error) = self.follow(&found) {
                tracing::debug!("The LSL stream {} has closed ({error}).", found.sighting.name);
            }
        }
    }

    fn find(&self) -> Option<Found> {
        let mut lookout = Lookout::new().inspect_err(|error| tracing::warn!("{error}")).ok()?;
        while self.report.strong_count() > 0 {
            let mut found = lookout.search(|_| false);
            found.retain(|found| self.computer.publishes(found) && grades(&found.sighting, &self.eeg));
            if found.len() == 1 {
                return found.pop();
            }
        }
        None
    }

    fn follow(&self, found: &Found) -> io::Result<()> {
        let Description { inlet, channels } = Description::ask(found)?;
        let mut reader = Reader::open(found, inlet)?;
        tracing::info!("Reading contact quality from the LSL stream {}.", found.sighting.name);
        // Exports spell these as CQ.AF3 or CQ_AF3.
        let graded = |channel: &Channel| electrode(channel.label.rsplit(['.', '_']).next()?);
        let column_of =
            |name: &Option<String>| channels.iter().position(|channel| name.is_some() && graded(channel) == *name);
        let columns: Vec<Option<usize>> = self.electrodes.iter().map(column_of).collect();
        let battery = channels.iter().position(|channel| channel.label.eq_ignore_ascii_case("BatteryPercent"));
        let mut heard_at = clock::now();
        while clock::now() - heard_at < ABANDON_S {
            let mut chunk = Chunk::default();
            reader.read(&mut chunk, PATIENCE)?;
            let Some(report) = self.report.upgrade() else { break };
            let Some((_, newest)) = chunk.frames().last() else { continue };
            let value = |column: &Option<usize>| column.and_then(|column| newest.get(column).copied());
            heard_at = clock::now();
            let grade = |column| value(column).map(Contact::from_grade).unwrap_or_default();
            let battery =
                value(&battery).filter(|percent| (0.0..=100.0).contains(percent)).map(|percent| percent as u8);
            *lock(&report) = Report { contact: columns.iter().map(grade).collect(), battery, heard_at };
        }
        Ok(())
    }
}

/// Whether `stream` grades the electrodes of the headset behind `eeg`, and not another's.
fn grades(stream: &Sighting, eeg: &Sighting) -> bool {
    let is_quality = |text: &String| text.to_lowercase().replace(['-', '_', ' '], "").contains("contactquality");
    let is_sibling = if stream.id.is_empty() || eeg.id.is_empty() {
        stream.name.starts_with(eeg.name.strip_suffix("EEG").unwrap_or(&eeg.name))
    } else {
        stream.id.strip_prefix(&eeg.id).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
    };
    is_sibling && [&stream.name, &stream.kind].into_iter().any(is_quality)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_same_headsets_contact_quality_is_taken() {
        let stream = |suffix: &str, id: &str| Sighting {
            name: format!("EmotivDataStream-{suffix}"),
            kind: suffix.into(),
            id: id.into(),
            host: String::new(),
            channels: 18,
            rate: 2.0,
        };
        let eeg = stream("EEG", "EPOCX-1");
        for (id, is_taken) in
            [("EPOCX-1", true), ("EPOCX-1-cq", true), ("", true), ("EPOCX-12", false), ("EPOCX-2", false)]
        {
            assert_eq!(grades(&stream("Contact-Quality", id), &eeg), is_taken, "{id}");
        }
        assert!(!grades(&stream("EEG-Quality", "EPOCX-1"), &eeg));
    }
}
