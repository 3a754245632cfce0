//! Cues that are outside a recording's file: in a table beside it, or in its name. They outrank its own.

use super::list::CueList;
use super::placing;
use crate::error::{Result, fail};
use crate::os::files::{folder_of, real_path};
use crate::recording::folder::{has_extension, name_of};
use crate::recording::input::{ANNOTATIONS, Events, Input, UNUSED, USED};
use crate::recording::text::{describe_legacy, printable};
use crate::recording::{ReadOptions, Recording};
use std::path::{Path, PathBuf};

/// In `--cues`, the table that is named like each recording.
pub const BESIDE: &str = "beside";
const CUE_WORDS: [&str; 8] = ["annotation", "stimulation", "stimuli", "stim", "event", "marker", "cue", "label"];
const SIGNAL_WORDS: [&str; 4] = ["signal", "eeg", "data", "raw"];

pub enum Outside {
    /// With the column of labels, if the user has chosen one.
    List(Box<CueList>, Option<usize>),
    Label(String),
    /// Why a table that was only found by its name is not used.
    Unreadable(String),
}

impl Outside {
    /// What there is for the recording at `path`, and the options that are left for that file itself.
    pub fn choose(path: &Path, options: &ReadOptions) -> Result<(Option<Self>, ReadOptions)> {
        let leaving = |words| ReadOptions { cues: Some(words), ..options.clone() };
        match (options.label_from, &options.cues) {
            (Some(_), Some(_)) => fail!(Config, "--label-from takes the place of all cues; leave out --cues."),
            (Some(from), None) => return Ok((Some(Self::Label(from.label(path))), leaving(Vec::new()))),
            (None, _) => {}
        }
        let mut words = options.cues.clone().unwrap_or_default();
        if located(path, &words.join(",")).is_some_and(|file| is_cue_file(&file)) {
            words = vec![words.join(",")];
        }
        let files: Vec<String> = words.extract_if(.., |word| word == BESIDE || is_cue_file(Path::new(word))).collect();
        let list = match bids_file(path) {
            _ if !files.is_empty() => Some(CueList::open(&named_file(path, &files)?)?),
            Some(file) if words.is_empty() => match CueList::open(&file) {
                Err(error) => return Ok((Some(Self::Unreadable(error.to_string())), options.clone())),
                list => list.ok(),
            },
            Some(file) => CueList::open(&file).ok().filter(|list| words.iter().any(|word| list.column(word).is_some())),
            None => None,
        };
        match list {
            Some(list) if !files.is_empty() || !list.candidates()?.is_empty() => {
                let column = words.extract_if(.., |word| list.column(word).is_some()).next();
                let column = column.and_then(|word| list.column(&word));
                Ok((Some(Self::List(Box::new(list), column)), leaving(words)))
            }
            _ => Ok((None, options.clone())),
        }
    }

    /// Puts its events in place of the recording's own, unless the user has asked for those as well.
    pub fn apply(&self, input: &mut Input, recording: &mut Recording) -> Result<()> {
        let mut events = Events::default();
        match self {
            Self::Unreadable(reason) => {
                input.warn(reason);
                return Ok(());
            }
            Self::Label(label) => drop(events.add(input, 0.0, input.seconds, label)?),
            Self::List(list, column) => {
                events = listed_events(input, list, *column, recording.stream.rate)?;
                recording.cue_file = real_path(&list.input.path).ok();
            }
        }
        if input.options.cues.iter().flatten().next().is_none() && !std::mem::take(&mut recording.events).is_empty() {
            input.leave_out(ANNOTATIONS, UNUSED);
            input.offered.push(ANNOTATIONS.into());
        }
        events.check_within(input);
        recording.events.extend(events.list);
        recording.events.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        Ok(())
    }
}

fn listed_events(input: &mut Input, list: &CueList, chosen: Option<usize>, rate: f64) -> Result<Events> {
    let (candidates, side) = (list.candidates()?, &list.input);
    let Some(label) = candidates.iter().find(|label| chosen.is_none_or(|column| column == label.column)) else {
        fail!(Recording, "{side} has no labels there; name a table, and a column of it, that has them.");
    };
    input.leave_out(&format!("{} in {}", label.name, name_of(&side.path)), USED);
    let is_found = bids_file(&input.path).as_ref() == Some(&side.path);
    for other in candidates.iter().filter(|other| other.column != label.column) {
        let word = if is_found { other.name.clone() } else { format!("{},{}", name_of(&side.path), other.name) };
        if other.has_classes && !label.has_classes && chosen.is_none() {
            input.pass_over_cues("column", &word);
        } else {
            input.leave_out(&other.name, UNUSED);
            input.offered.extend(other.varies.then_some(word));
        }
    }
    let (mut cues, mut untimed, mut is_legacy, mut dated) = (Events::default(), 0, false, None);
    list.visit(label.column, |cue, row| {
        (untimed, is_legacy) = (untimed + usize::from(cue.onset.is_nan()), is_legacy || row.is_legacy());
        dated = dated.or_else(|| Some((cue.onset, list.date(row)?)));
        if cue.onset.is_nan() { Ok(()) } else { cues.add(side, cue.onset, cue.duration, &cue.label).map(drop) }
    })?;
    let name = printable(&name_of(&side.path));
    if untimed > 0 {
        input.warn(format!("Some cues in {name} have no time ({untimed}), and are left out."));
    }
    input.warnings.extend(is_legacy.then(|| describe_legacy(&name)));
    for guess in placing::place(&mut cues.list, list, dated, input, rate) {
        input.warn(format!("In {name} the {guess}, since as seconds they do not fit the signal."));
    }
    Ok(cues)
}

/// Warns of a table that may hold the cues of the recording at `path`.
pub fn offer_file(path: &Path, input: &mut Input) {
    if input.options.cues.is_none() {
        companions(path).iter().for_each(|file| input.pass_over_cues("file", &name_of(file)));
    }
}

pub fn is_cue_file(path: &Path) -> bool {
    has_extension(path, &["csv", "tsv", "txt"])
}

/// `X_events.tsv` for `X_eeg.edf`, as BIDS names it, or for `X.edf`.
fn bids_file(path: &Path) -> Option<PathBuf> {
    let stem = path.file_stem()?.to_str()?;
    let file = path.with_file_name(format!("{}_events.tsv", stem.strip_suffix("_eeg").unwrap_or(stem)));
    file.metadata().is_ok_and(|found| found.is_file() && found.len() > 0).then_some(file)
}

/// A bare name is looked for beside the recording first.
fn located(path: &Path, name: &str) -> Option<PathBuf> {
    let beside = Some(folder_of(path).join(name));
    let places = if name.contains('/') { [Some(name.into()), beside] } else { [beside, Some(name.into())] };
    places.into_iter().flatten().find(|file| file.is_file())
}

/// The one of the user's `names` that goes with the recording at `path`.
fn named_file(path: &Path, names: &[String]) -> Result<PathBuf> {
    let (shown, mut files) = (path.display(), Vec::new());
    for name in names {
        match located(path, name) {
            _ if name == BESIDE => files.extend(companions(path)),
            Some(file) => files.push(file),
            None => fail!(Config, "There is no file {}, here or beside {shown}; correct --cues.", printable(name)),
        }
    }
    files.retain(|file| names.len() == 1 || shared_name(file) == shared_name(path));
    match <[PathBuf; 1]>::try_from(files) {
        Ok([file]) => Ok(file),
        Err(files) => fail!(
            Config,
            "{} tables of cues are named like {shown}; name just its own in --cues, or call them as in a_signal.csv and a_events.csv.",
            files.len()
        ),
    }
}

/// The tables of cues in the recording's folder that are named most like it, if only like the start of its name.
fn companions(path: &Path) -> Vec<PathBuf> {
    let is_companion = |file: &PathBuf| {
        let name = name_of(file).to_lowercase();
        is_cue_file(file)
            && CUE_WORDS.iter().any(|word| name.contains(word))
            && file.file_name() != path.file_name()
            && shared_name(path).starts_with(&shared_name(file))
            && CueList::open(file).is_ok()
    };
    let entries = folder_of(path).read_dir().into_iter().flatten().flatten();
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.path()).filter(is_companion).collect();
    let nearest = files.iter().map(|file| shared_name(file).len()).max();
    files.retain(|file| Some(shared_name(file).len()) == nearest);
    files.sort();
    files
}

/// What the names of a signal's file and its cues' have in common.
fn shared_name(path: &Path) -> Vec<String> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let without = |stem: String, word: &&str| stem.replace(&format!("{word}s"), " ").replace(word, " ");
    let stem = CUE_WORDS.iter().chain(&SIGNAL_WORDS).fold(stem, without);
    stem.split(|c: char| !c.is_alphanumeric()).filter(|part| !part.is_empty()).map(String::from).collect()
}
