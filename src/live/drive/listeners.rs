//! Who would hear a command, for a person to know before they arm or practise.

use crate::os::threads::lock;
use schemars::JsonSchema;
use serde::Serialize;
use std::sync::{Arc, Mutex, Weak};

const LONGEST_NAME: usize = 80;

#[derive(Clone, Copy, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "ListenerKind")]
pub enum Kind {
    Decisions,
    Motion,
    Lsl,
}

#[derive(Clone, Serialize, JsonSchema)]
pub struct Listener {
    kind: Kind,
    /// What it calls itself.
    name: String,
}

#[derive(Serialize, JsonSchema)]
pub struct Audience {
    /// Clients of /v1/decisions.
    decisions: usize,
    /// Clients of /v1/motion.
    motion: usize,
    /// Our LSL streams of commands that have an inlet. LSL does not say how many each has.
    lsl: usize,
    who: Vec<Listener>,
    /// The same, and what follows from it.
    sentence: String,
}

#[derive(Clone, Default)]
pub struct Listeners(Arc<Mutex<Vec<Weak<Listener>>>>);

impl Listeners {
    /// It is listed for as long as the result is kept.
    pub fn join(&self, kind: Kind, name: Option<&str>) -> Arc<Listener> {
        let name = name.unwrap_or("A program with no name").chars().take(LONGEST_NAME).collect();
        let (listener, mut all) = (Arc::new(Listener { kind, name }), lock(&self.0));
        all.retain(|other| other.strong_count() > 0);
        all.push(Arc::downgrade(&listener));
        listener
    }

    pub fn audience(&self, lsl: usize) -> Audience {
        let mut who: Vec<Listener> = lock(&self.0).iter().filter_map(|one| one.upgrade().as_deref().cloned()).collect();
        who.extend((lsl > 0).then(|| Listener { kind: Kind::Lsl, name: "One or more LSL inlets".into() }));
        let count = |kind| who.iter().filter(|listener| listener.kind == kind).count();
        let (decisions, motion) = (count(Kind::Decisions), count(Kind::Motion));
        Audience { decisions, motion, lsl, sentence: sentence(decisions, motion, lsl), who }
    }
}

fn sentence(decisions: usize, motion: usize, lsl: usize) -> String {
    let programs = |count| if count == 1 { "1 program is".into() } else { format!("{count} programs are") };
    let sentences = [
        (motion > 0).then(|| {
            format!("{} following the motion: a chair may move once armed, never in practice.", programs(motion))
        }),
        (decisions > 0).then(|| format!("{} receiving the commands directly.", programs(decisions))),
        (lsl > 0).then(|| "A program is receiving the commands over LSL.".into()),
        (decisions + lsl > 0)
            .then(|| "If that drives a real chair, it will move even when disarmed or in practice.".into()),
    ];
    let text = sentences.into_iter().flatten().collect::<Vec<_>>().join(" ");
    if text.is_empty() { "No other program is listening.".into() } else { text }
}
