//! The EEG that the headsets send, a model for it, and what `decode` makes of it.

use crate::headset::{LABELS, Sample};
use serde_json::Value;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

const COUNTS_PER_UV: f64 = 7.8;

pub struct Eeg {
    pub model: PathBuf,
    rate: f64,
    microvolts: Vec<[f64; 14]>,
}

/// A real recording if there is one, and the simulator's otherwise.
pub static EEG: LazyLock<Eeg> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("bluetooth");
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    let real = std::env::var_os("INTENTD_DATA").map(|root| Path::new(&root).join("eegmmidb/S004/S004R04.edf"));
    let (recording, labels): (PathBuf, &[&str]) = match real.and_then(|path| path.canonicalize().ok()) {
        Some(path) => (path, &["--labels", "T0=rest,T1=left,T2=right"]),
        None => {
            // Written directly, because the test harness hides what a passing test prints.
            let notice = "skipped: the real recording; set INTENTD_DATA to a folder that has eegmmidb/S004/S004R04.edf";
            let _ = writeln!(std::io::stderr(), "{notice}");
            intentd(&folder, &["simulate", "simulated.edf"]);
            (folder.join("simulated.edf"), &[])
        }
    };
    let recording = recording.to_str().unwrap();
    let train = ["train", recording, "--out", "test.model", "--pipeline", "csp", "--channels", "epoc"];
    intentd(&folder, &[&train, labels].concat());
    intentd(&folder, &["convert", recording, "eeg.csv"]);
    let facts: Value = serde_json::from_str(&intentd(&folder, &["inspect", recording, "--json"])).unwrap();

    let mut table = csv::Reader::from_path(folder.join("eeg.csv")).unwrap();
    let names = table.headers().unwrap().clone();
    let columns = LABELS.map(|label| names.iter().position(|name| name.trim_matches('.').eq_ignore_ascii_case(label)));
    let sample = |row: csv::StringRecord| columns.map(|column| row[column.unwrap()].parse().unwrap());
    let microvolts = table.records().map(Result::unwrap).map(sample).collect();
    Eeg { model: folder.join("test.model"), rate: facts["rate"].as_f64().unwrap(), microvolts }
});

impl Eeg {
    /// The start of the recording as a headset at `rate` would have sampled it, by linear interpolation.
    pub fn samples(&self, rate: u16, seconds: usize) -> Vec<Sample> {
        let sample = |n: usize| {
            let place = n as f64 * self.rate / f64::from(rate);
            let (before, after) = (self.microvolts[place as usize], self.microvolts[place as usize + 1]);
            let value = |channel: usize| before[channel] + place.fract() * (after[channel] - before[channel]);
            let offset = |channel: usize| if self.microvolts[0][channel] < 2000.0 { 4200.0 } else { 0.0 };
            std::array::from_fn(|channel| ((value(channel) + offset(channel)) * COUNTS_PER_UV).round() as u16)
        };
        (0..seconds * usize::from(rate)).map(sample).collect()
    }

    /// The decisions that have probabilities, for samples that never went near the protocol.
    pub fn decode(&self, samples: &[Sample], rate: u16) -> Vec<Value> {
        let folder = tempfile::tempdir().unwrap();
        let mut table = csv::Writer::from_path(folder.path().join("sent.csv")).unwrap();
        table.write_record(LABELS).unwrap();
        samples
            .iter()
            .for_each(|sample| table.serialize(sample.map(|count| f64::from(count) / COUNTS_PER_UV)).unwrap());
        table.flush().unwrap();
        let (model, rate) = (self.model.to_str().unwrap(), rate.to_string());
        let lines =
            intentd(folder.path(), &["decode", "sent.csv", "--model", model, "--rate", &rate, "--allow-unproven"]);
        let decisions = lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        decisions.filter(|decision| !decision["p"].is_null()).collect()
    }
}

/// The program, kept away from the machine's own bus and network.
pub fn command(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_intentd"));
    command.current_dir(folder).env("DBUS_SYSTEM_BUS_ADDRESS", bus_address(folder));
    command.env("LSLAPICFG", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/python/lsl_api.cfg"));
    command
}

pub fn bus_address(folder: &Path) -> String {
    format!("unix:path={}/bus", folder.display())
}

/// What a call that must succeed prints.
pub fn intentd(folder: &Path, arguments: &[&str]) -> String {
    let output = command(folder).args(arguments).output().unwrap();
    assert!(output.status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
