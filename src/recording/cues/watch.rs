//! One column, as runs of one value, and whether those are cues.

use super::code::{Code, truth};
use super::epochs::{Epochs, SLACK_S};
use crate::model::control::SWITCH;
use crate::recording::{Event, limits};
use crate::signal::columns::Column;
use crate::signal::columns::content::{Content, MOST_CODES};
use crate::signal::columns::roles::{NO_NAME, PERSON, Role, plain};
use crate::signal::markers::{Idle, classes_in, is_class};
use crate::signal::median;
use std::collections::HashMap;

/// A column of words that says "rest" for less than this only fills the time between its cues.
const REST_S: f64 = 2.0;
/// A code that lasts this long names a state, and then so does 0.
const STATE_S: f64 = 1.0;

/// What a column turns out to hold, the most certain cues first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Look {
    /// Its name or the user says so.
    Cues,
    /// Words, with a class among them.
    Classes,
    /// One class throughout, as in a file of one trial.
    OneClass,
    /// Other words, or codes in a column that was added without a name.
    Words,
    Codes,
    /// One or two values, which are worth a mention only where nothing else gives events.
    Faint,
    /// It has a trigger's name only.
    Analogue,
    Nothing,
}

#[derive(Clone)]
struct Run {
    code: Code,
    onset: f64,
    /// The time of its last row.
    last: f64,
    /// By how many samples its spelling leads the others that are like it; `None` if it has no samples.
    lead: Option<usize>,
}

impl Run {
    /// Keeps the spelling of most rows, by Boyer and Moore's vote.
    fn extend(&mut self, time: f64, code: Code) {
        let lead = self.lead.unwrap_or(0);
        self.lead = Some(if lead == 0 || code == self.code { lead + 1 } else { lead - 1 });
        if lead == 0 {
            self.code = code;
        }
        self.last = time;
    }
}

pub struct Watch {
    pub column: usize,
    pub name: String,
    role: Role,
    is_wanted: bool,
    is_chosen: bool,
    is_added: bool,
    period: f64,
    /// For a column named after a class, or an analogue signal that the user has chosen: it is off below the first
    /// level and on above the second.
    levels: Option<[f64; 2]>,
    /// BioSemi's triggers share their channel with the amplifier's status, in the bits from 16 up.
    may_have_status: bool,
    has_status: bool,
    is_analogue: bool,
    rows: usize,
    runs: Vec<Run>,
}

impl Watch {
    /// `rate` is that of the rows.
    pub fn new(at: usize, name: String, column: &Column, rate: f64, is_chosen: bool) -> Self {
        let class = plain(&name);
        let class = class.trim_start_matches("is").trim_end_matches("hand");
        let is_flag = class.chars().all(char::is_alphabetic) && is_class(class) && column.content != Content::Empty;
        let levels = match column.content {
            Content::Signal { low, high } | Content::Levels { low, high } if is_chosen => {
                Some([0.4, 0.6].map(|share| low + share * (high - low)))
            }
            _ => is_flag.then_some([0.5; 2]),
        };
        Self {
            column: at,
            role: column.role,
            is_wanted: is_chosen || is_flag || matches!(column.role, Role::Trigger | Role::State),
            is_chosen,
            is_added: at > 0 && column.role == Role::Spare(NO_NAME),
            period: 1.0 / rate,
            levels,
            may_have_status: ["status", "trig1", "trig"].iter().any(|known| name.eq_ignore_ascii_case(known)),
            has_status: false,
            is_analogue: !is_chosen
                && matches!(column.content, Content::Signal { .. } | Content::Levels { .. } | Content::Slow),
            name,
            rows: 0,
            runs: Vec::new(),
        }
    }

    /// Whether it may yet hold cues.
    pub fn is_open(&self) -> bool {
        !self.is_analogue
    }

    /// A row between the samples ends no run by being empty, and each marker in one is an event of its own.
    pub fn see(&mut self, time: f64, code: Code, is_sample: bool) {
        if !is_sample && code == Code::Empty {
            return;
        }
        if self.rows == 0 && self.role == Role::Trigger {
            self.may_have_status |= code.whole().is_some_and(|word| (1 << 16..1 << 24).contains(&word.unsigned_abs()));
        }
        let code = self.levels.and(code.word()).and_then(truth).map_or(code, Code::Number);
        let code = match (code, self.levels) {
            (Code::Number(value), Some([off, on])) => {
                let was_on = self.runs.last().is_some_and(|run| !run.code.is_blank());
                if value > if was_on { off } else { on } { Code::Text(self.name.clone()) } else { Code::Empty }
            }
            (Code::Number(value), None) if self.may_have_status && value.abs() > 65_535.0 => {
                self.has_status = true;
                Code::Number((value as i64 & 0xFFFF) as f64)
            }
            (code, _) => code,
        };
        self.rows += 1;
        match self.runs.last_mut() {
            Some(run) if run.code.is_like(&code) && is_sample => run.extend(time, code),
            Some(run) if run.code.is_like(&code) && run.lead.is_some() => {}
            _ => self.runs.push(Run { code, onset: time, last: time, lead: is_sample.then_some(1) }),
        }
        let most = if self.is_wanted { (self.rows / 2).min(2 * limits::EVENTS) } else { (self.rows / 16).min(20_000) };
        if self.runs.len() > MOST_CODES + most {
            (self.is_analogue, self.runs) = (true, Vec::new());
        }
    }

    pub fn has_classes(&self) -> bool {
        self.runs.iter().any(|run| run.code.word().is_some_and(|word| !classes_in(word).is_empty()))
    }

    /// Whether it is only ever off or on.
    pub fn is_binary(&self) -> bool {
        let is_bit = |code: &Code| code.is_blank() || code.whole() == Some(1) || code.word().and_then(truth).is_some();
        self.runs.len() > 1 && self.runs.iter().all(|run| is_bit(&run.code))
    }

    /// Makes a binary column stand for one class, under its own name.
    pub fn make_flag(&mut self) {
        for run in &mut self.runs {
            let is_on = run.code.whole() == Some(1) || run.code.word().and_then(truth) == Some(1.0);
            run.code = if is_on { Code::Text(self.name.clone()) } else { Code::Empty };
        }
    }

    pub fn look(&self) -> Look {
        let codes = || self.runs.iter().map(|run| &run.code).filter(|code| !code.is_blank());
        let (has_words, is_level) = (codes().any(|code| code.word().is_some()), self.is_level());
        let is_restless = self.runs.len() > 3 && 8 * self.runs.len() > self.rows;
        let is_varied = || self.seconds_by_label().len() > MOST_CODES / 2;
        match () {
            () if self.is_wanted && self.is_analogue => Look::Analogue,
            () if self.role == Role::State || self.is_chosen && self.role != Role::Trigger => Look::Cues,
            () if codes().next().is_none() => Look::Nothing,
            () if self.is_wanted && is_level && !self.is_chosen && !self.may_have_status => Look::Faint,
            () if self.is_wanted => Look::Cues,
            () if is_restless || is_level => Look::Nothing,
            () if self.role == Role::Other(PERSON) && self.runs.len() == 1 => Look::Nothing,
            () if self.runs.len() == 1 && codes().any(Code::names_both_sides) => Look::Faint,
            () if self.has_classes() && self.runs.len() == 1 => Look::OneClass,
            () if self.has_classes() => Look::Classes,
            // Its name speaks against it, so it is at most offered.
            () if matches!(self.role, Role::Other(_)) && has_words && self.runs.len() > 2 => Look::Codes,
            () if matches!(self.role, Role::Other(_)) => Look::Nothing,
            () if is_varied() && has_words => Look::Faint,
            () if is_varied() => Look::Nothing,
            () if has_words && self.runs.len() > 1 => Look::Words,
            () if self.runs.len() <= 2 || codes().any(|code| code.whole().is_none()) => Look::Faint,
            () if self.is_added => Look::Words,
            () => Look::Codes,
        }
    }

    /// Whether it is one number throughout.
    fn is_level(&self) -> bool {
        matches!(self.runs[..], [Run { code: Code::Number(_), .. }])
    }

    /// Parts the runs where the first of `all` does whose epochs mostly have one value each.
    fn part(&mut self, all: &[Epochs]) {
        // A few empty cells within a trial must not hide it.
        let mut runs: Vec<Run> = Vec::new();
        for run in &self.runs {
            match &mut runs[..] {
                [.., earlier, Run { code: Code::Empty, .. }]
                    if earlier.code.is_like(&run.code) && run.onset - earlier.last < SLACK_S =>
                {
                    earlier.last = run.last;
                    runs.pop();
                }
                _ => runs.push(run.clone()),
            }
        }
        let spans = || runs.iter().filter(|run| run.code != Code::Empty).map(|run| [run.onset, run.last]);
        let Some(epochs) = all.iter().find(|epochs| epochs.are_trials_of(spans())) else { return };
        let parts = |run: &Run| -> Vec<Run> {
            let part = |[onset, last]: [f64; 2]| Run { code: run.code.clone(), onset, last, ..*run };
            epochs.parts([run.onset, run.last]).into_iter().map(part).collect()
        };
        self.runs = runs.iter().flat_map(parts).collect();
    }

    pub fn events(mut self, epochs: &[Epochs]) -> Vec<Event> {
        self.clear_unused_inputs();
        let is_coded = self.runs.iter().all(|run| !matches!(run.code, Code::Text(_)));
        let has_states = match self.role {
            Role::State => true,
            Role::Trigger => self.is_chosen && self.is_level(),
            _ if self.is_level() => true,
            _ => is_coded && self.usual_length(|code| !code.is_blank()) >= STATE_S,
        };
        let rest_is_idle = self.rest_is_idle();
        let mut idle = Idle::default();
        self.runs.iter().for_each(|run| idle.see(&run.code.label()));
        let (level, rests_at_empty) = (self.resting_level(), self.rests_at_empty());
        self.part(epochs);
        let is_idle = |code: &Code| match code {
            Code::Empty => true,
            Code::Number(0.0) if rests_at_empty => false,
            Code::Number(_) => !has_states && (code.label() == idle.level() || Some(code.label()) == level),
            Code::Text(_) => rest_is_idle && code.is("rest"),
        };
        let event = |run: &Run| {
            let duration = if run.last == run.onset && !has_states { 0.0 } else { self.length(run) };
            Event { onset: run.onset, duration, label: run.code.label() }
        };
        self.runs.iter().filter(|run| !is_idle(&run.code)).map(event).collect()
    }

    /// Whether it is empty between its cues, so that 0 is one of them and no resting level.
    fn rests_at_empty(&self) -> bool {
        let count = |code: Code| self.runs.iter().filter(|run| run.code == code).count();
        let (empty, zeros) = (count(Code::Empty), count(Code::Number(0.0)));
        let others = self.runs.len() - empty - zeros;
        empty + 1 >= zeros + others && zeros > 1 && zeros <= 3 * others
    }

    /// Whether `Rest` only fills the rows between cues: as a short pause, or all around pulses that start a task.
    fn rest_is_idle(&self) -> bool {
        let rest = self.usual_length(|code| code.is("rest"));
        // A gesture is as short as its pulse, and the rest around it is real.
        let task = self.usual_length(|code| code.word().is_some_and(is_class) && !code.is("rest") && !code.is(SWITCH));
        let is_pause = !matches!(self.role, Role::State | Role::Trigger) && (2.0 * self.period..REST_S).contains(&rest);
        is_pause || task > 0.0 && task < STATE_S && rest >= REST_S
    }

    /// An input of a trigger port with nothing on it reads as 1 throughout.
    fn clear_unused_inputs(&mut self) {
        let always = self.runs.iter().fold(0xFFFF, |always, run| always & run.code.whole().unwrap_or(0));
        let is_resting = self.resting_level() == Some(always.to_string());
        let unused = if self.has_status && is_resting {
            always
        } else if always >= 0xFF00 && self.may_have_status {
            0xFF00
        } else {
            return;
        };
        self.runs.iter_mut().for_each(|run| run.code = Code::Number((run.code.whole().unwrap_or(0) & !unused) as f64));
    }

    /// The label of a value other than 0 to which the column returns after each pulse. BDF's `Status` is taken
    /// as it stands, as MNE does.
    fn resting_level(&self) -> Option<String> {
        let seconds = self.seconds_by_label();
        let all: f64 = seconds.values().sum();
        let (level, _) = seconds.into_iter().find(|(_, seconds)| *seconds > 0.8 * all)?;
        let rests = self.runs.iter().filter(|run| run.code.label() == level).count();
        let is_exempt = self.name.eq_ignore_ascii_case("status") && !self.has_status;
        let returns = 2 * rests + 1 >= self.runs.len() && self.runs.iter().all(|run| !run.code.is_blank());
        (returns && !is_exempt).then_some(level)
    }

    fn length(&self, run: &Run) -> f64 {
        run.last + self.period - run.onset
    }

    fn seconds_by_label(&self) -> HashMap<String, f64> {
        let mut seconds = HashMap::new();
        self.runs.iter().for_each(|run| *seconds.entry(run.code.label()).or_default() += self.length(run));
        seconds
    }

    /// The median over the runs of some values.
    fn usual_length(&self, counts: impl Fn(&Code) -> bool) -> f64 {
        median(self.runs.iter().filter(|run| counts(&run.code)).map(|run| self.length(run))).unwrap_or(0.0)
    }
}
