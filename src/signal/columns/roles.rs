//! What a column or channel holds, to judge by its name.

use crate::signal::channels::{canonical, electrode, unnumbered};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It has a 10-10 name.
    Electrode,
    /// Its name, or its recorder's layout, says that it is EEG.
    Eeg,
    /// Nothing speaks against its being EEG.
    Unknown,
    /// An amplifier's input for any signal of the body: EEG only where nothing else is.
    External,
    Time,
    Contact,
    BatteryPercent,
    Counter,
    /// Zero or empty, except during an event.
    Trigger,
    /// Every value, zero too, names a state.
    State,
    MarkerIndex,
    MarkerValue,
    EventOnset,
    EventDuration,
    EventLabel,
    /// No EEG, for the reason given, but someone may have put cues in it.
    Spare(&'static str),
    /// Neither EEG nor cues, for the reason given.
    Other(&'static str),
}

impl Role {
    /// Why a column with this role is not among the EEG, in a few words.
    pub fn reason(self) -> &'static str {
        match self {
            Self::Electrode | Self::Eeg => "at another rate",
            Self::Unknown => "not a voltage",
            Self::External => BODY,
            Self::Time => CLOCK,
            Self::Contact => QUALITY,
            Self::BatteryPercent => DEVICE,
            Self::Counter => COUNTER,
            Self::Spare(reason) | Self::Other(reason) => reason,
            _ => EVENTS,
        }
    }
}

pub const COUNTER: &str = "a counter";
pub const CLOCK: &str = "a clock";
pub const MOTION: &str = "motion";
pub const AUXILIARY: &str = "an auxiliary input";
pub const ANALOGUE: &str = "an analogue signal";
pub const NO_NAME: &str = "has no name";
pub const QUALITY: &str = "contact quality";
pub const DEVICE: &str = "the device's state";
pub const PERSON: &str = "about the person";
const BODY: &str = "another signal of the body";
const EVENTS: &str = "events";

/// In lower case and without punctuation. `*` stands for any letters; a number at the end is ignored.
const NAMES: [(Role, &str); 21] = [
    (Role::Time, "t time times timestamp timestamps seconds sec secs timesec timeseconds timems timestampms unixtime"),
    (Role::Time, "datetime lsltimestamp unixtimestamp timestampunix time*hz"),
    (Role::BatteryPercent, "batterypercent"),
    (Role::Counter, "counter"),
    (Role::MarkerIndex, "markerindex"),
    (Role::MarkerValue, "markervalueint"),
    (Role::EventOnset, "eventonset eventdate"),
    (Role::EventDuration, "eventduration"),
    (Role::EventLabel, "eventlabel eventid"),
    (Role::Contact, "cq*"),
    (Role::Other(CLOCK), "date time* ortime* originaltime* fwclock* *timestamp* markertime currenttime"),
    (Role::Other(COUNTER), "index sample samples sampleindex samplenum* samplecount id n row frame subject"),
    (Role::Other(COUNTER), "session run *counter* packet* package* unnamed*"),
    (Role::Other(MOTION), "q x z xvalue yvalue zvalue *gyro* acc* useracc* linearacc* mag* quat* imu* euler*"),
    (
        Role::Other(MOTION),
        "mot motq motacc* motmag* motinterp* motion* ax ay az gx gy gz mx my mz qw qx qy qz roll pitch yaw",
    ),
    (Role::Other(QUALITY), "cms drl rawcq eq* *quality* *impedance* resistance* hsi* headbandon"),
    (Role::Other(DEVICE), "sync interpolat* battery* fwbuffer* validation* samplingrate"),
    (Role::Other(PERSON), "*handed* *dominan* *laterality* preferredhand affected* paretic* lesion* sex gender age"),
    (Role::Other("derived from the EEG"), "pm* pow* delta* theta* alpha* beta* gamma* attention meditation"),
    (Role::Other(BODY), "spo pulse gsr eda erg plet ppg* resp respiration* temp* *eog* *ecg* *ekg* *emg*"),
    (Role::Other(EVENTS), "edfannotation* bdfannotation*"),
];
const TRIGGERS: &str = "marker markers markerhardware hardwaremarker eventmarker trigger triggers trig trg status stim \
    sti stimulus stimulation event events annotation annotations cue cues";
const STATES: &str = "class label labels classlabel condition state target trialtype eyedetection";
/// What may follow the name of a column of cues.
const CUE_ENDINGS: [&str; 7] = ["", "channel", "chan", "code", "value", "name", "stream"];
const SPARES: [(Role, &str); 5] = [
    (Role::Eeg, "exgchannel"),
    (Role::External, "*exg* ex"),
    (Role::Spare("unused"), "notused unused other reserved spare"),
    (Role::Spare(AUXILIARY), "y aux* *aux digital* analog* din resp*"),
    (Role::Spare(EVENTS), "marker* event* annotation* trig* stim*"),
];

pub fn role(label: &str) -> Role {
    // The third axis of an accelerometer or a compass has the form of a 10-10 name.
    if electrode(label).is_some_and(|name| name != "Az" && name != "Mz") {
        return Role::Electrode;
    }
    if epoch_rank(label).is_some() {
        return Role::Other(COUNTER);
    }
    let name = plain(&canonical(label));
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let among = |patterns: &str, name: &str| patterns.split(' ').any(|pattern| fits(pattern, name));
    let in_table = |table: &[(Role, &str)]| {
        // T11 is one of a numbered montage, and no time.
        let name = if stem.len() == 1 && stem != "q" { &name } else { stem };
        table.iter().find(|(_, patterns)| among(patterns, name)).map(|&(role, _)| role)
    };
    let as_cues = || {
        let stems = CUE_ENDINGS.iter().filter_map(|ending| stem.strip_suffix(ending));
        let kinds = stems.flat_map(|stem| [(Role::Trigger, TRIGGERS, stem), (Role::State, STATES, stem)]);
        kinds.into_iter().find(|(_, names, stem)| among(names, stem)).map(|(role, ..)| role)
    };
    let known = in_table(&NAMES).or_else(as_cues).or_else(|| in_table(&SPARES));
    known.unwrap_or_else(|| if is_on_the_scalp(label) { Role::Eeg } else { Role::Unknown })
}

/// For a column that numbers the trials, how sure that is, from 0 down: an epoch may also be a part of a trial.
pub fn epoch_rank(label: &str) -> Option<usize> {
    const STARTS: [&str; 6] = ["", "n", "i", "id", "num", "current"];
    const ENDINGS: [&str; 10] = ["", "s", "id", "idx", "index", "no", "nr", "num", "number", "count"];
    let name = plain(label);
    let name = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_called = |word: &&str| {
        name.split_once(word).is_some_and(|(start, ending)| STARTS.contains(&start) && ENDINGS.contains(&ending))
    };
    ["trial", "repetition", "epoch", "segment", "sweep", "block"].iter().position(is_called)
}

/// In lower case and without punctuation.
pub fn plain(label: &str) -> String {
    label.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
}

fn fits(pattern: &str, name: &str) -> bool {
    match pattern.split_once('*') {
        None => pattern == name,
        Some((start, end)) => match end.strip_suffix('*') {
            Some(middle) => name.contains(middle),
            None => name.strip_prefix(start).is_some_and(|rest| rest.ends_with(end)),
        },
    }
}

/// `EEG 7`, a pair such as `Fpz-Cz`, a place of the 10-5 system such as `FCC3h`, or one of two `C3`s.
fn is_on_the_scalp(label: &str) -> bool {
    const BETWEEN_ROWS: [&str; 12] =
        ["AFP", "AFF", "FFC", "FFT", "FCC", "FTT", "CCP", "TTP", "CPP", "TPP", "PPO", "POO"];
    let upper = unnumbered(label.trim()).to_uppercase();
    let place = upper.strip_suffix('H').unwrap_or(&upper);
    let row = place.trim_end_matches(|c: char| c.is_ascii_digit() || c == 'Z');
    upper.starts_with("EEG")
        || upper.split('-').all(|end| electrode(end).is_some())
        || row != place && (BETWEEN_ROWS.contains(&row) || electrode(place).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_open_recorders_names_are_known() {
        let cases = [
            (Role::Electrode, "F3 Value,RAW_TP9,EEG:C3"),
            (Role::Eeg, "EXG Channel 0,EEG,EEG 7,Fpz-Cz,FCC3h,C3#2"),
            (Role::Unknown, "ch1,Channel 2,A11,T11,Direction,motor_imagery,"),
            (Role::External, "EXG1,EX8"),
            (Role::Trigger, "Marker0,Marker Channel,Trig1,STI 014,event_code,MarkerValue,Status"),
            (Role::Time, "timestamps,Time:128Hz"),
            (Role::Other(COUNTER), "Sample Index,package_num,Unnamed: 0"),
            (Role::Other(MOTION), "Accel Channel 0,X Value,GYROX,MOT.Q0,Q3,az,mz,Yaw"),
            (Role::Other(QUALITY), "F3 Quality,RAW_CQ,HSI_TP9"),
            (Role::Spare(AUXILIARY), "Right AUX,Digital Channel 0,Analog Channel 2"),
        ];
        for (expected, labels) in cases {
            labels.split(',').for_each(|label| assert_eq!(role(label), expected, "{label}"));
        }
    }
}
