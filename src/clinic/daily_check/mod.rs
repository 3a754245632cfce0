//! Today's check. A returning person's models are tested on a short run of trials, and then learn from it.

mod scoring;

use super::calibration::Calibration;
use super::calibration::request::CalibrationRequest;
use super::models::{Models, Pair};
use super::training::{Trainer, TrainingStatus};
use super::visit::{Journal, Turn, Visit};
use crate::error::{Result, fail};
use crate::live::Live;
use crate::live::pause::Clearance;
use crate::os::threads::lock;
use crate::os::threads::off_thread;
use crate::people::results::{self, Cued};
use schemars::JsonSchema;
use scoring::Finding;
use serde::Serialize;
use std::sync::{Arc, Mutex};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum CheckPhase {
    /// There is no model, or it was trained on this visit's calibration.
    NotNeeded,
    Due,
    Testing,
    Done,
    Failed,
}

#[derive(Clone, Serialize, JsonSchema)]
pub struct CheckStatus {
    phase: CheckPhase,
    text: String,
    /// Null until it is done. If false, the person may practise but nothing arms.
    works: Option<bool>,
    models: Vec<Finding>,
}

impl CheckStatus {
    fn new(phase: CheckPhase, text: &str) -> Self {
        Self { phase, text: text.into(), works: None, models: Vec::new() }
    }
}

#[derive(Clone)]
pub struct Checkup {
    latest: Arc<Mutex<Latest>>,
    live: Live,
    journal: Journal,
    models: Models,
    calibration: Calibration,
    trainer: Trainer,
}

#[derive(Default)]
struct Latest {
    /// The day's trials, and the models that were kept before them.
    trials: Option<(Cued, Vec<String>)>,
    /// The model that was kept, and those that the check has made of it.
    concerns: Vec<String>,
    status: Option<CheckStatus>,
    /// Rises when a check begins or is given up, so that an earlier one's late end changes nothing.
    round: u64,
}

impl Checkup {
    pub fn new(live: Live, journal: Journal, models: Models, calibration: Calibration, trainer: Trainer) -> Self {
        Self { latest: Arc::default(), live, journal, models, calibration, trainer }
    }

    pub fn status(&self) -> CheckStatus {
        let (in_use, latest) = (self.models.in_use(), lock(&self.latest).status.clone());
        let is_due = self.live.holds.clearance() == Clearance::Due || in_use.trouble.is_some();
        let is_in_use = |finding: &Finding| in_use.both().any(|model| model.name == finding.after.model);
        match latest {
            Some(status) if status.phase == CheckPhase::Testing => status,
            Some(status) if status.phase == CheckPhase::Failed && is_due => status,
            _ if is_due => CheckStatus::new(
                CheckPhase::Due,
                "Today's check is due: about 90 s of cued trials. Nothing arms until it is done.",
            ),
            Some(status)
                if status.models.iter().any(is_in_use) || self.live.holds.clearance() == Clearance::PracticeOnly =>
            {
                status
            }
            _ if in_use.model.is_none() => CheckStatus::new(CheckPhase::NotNeeded, "There is no model to check yet."),
            _ => CheckStatus::new(CheckPhase::NotNeeded, "The model has learnt from this visit, so it needs no check."),
        }
    }

    pub async fn start(&self, request: &CalibrationRequest) -> Result<()> {
        let visit = self.journal.required()?;
        let turn = self.journal.turn().await;
        visit.require_under_way()?;
        let Some(kept) = visit.person()?.profile().kept else {
            fail!(Output, "This person has no model to check. Calibrate and train one first.");
        };
        self.require_same_kind_of_signal(&visit).await?;
        self.trainer.require_idle()?;
        let run = self.calibration.start(&turn, request)?;
        let (checkup, round) = (self.clone(), self.forget());
        tokio::spawn(async move {
            let Ok(ended) = run.await else { return };
            let turn = checkup.journal.turn().await;
            if lock(&checkup.latest).round == round && ended.outcome.as_ref().is_some_and(|outcome| outcome.usable) {
                lock(&checkup.latest).trials =
                    Some((ended.cued(), [kept.model].into_iter().chain(kept.switch).collect()));
                checkup.test(&turn);
            }
        });
        Ok(())
    }

    /// The check trains the model again, and real signal must never be mixed with the simulator's.
    async fn require_same_kind_of_signal(&self, visit: &Visit) -> Result<()> {
        let (folder, in_use) = (visit.person()?.folder.clone(), self.models.in_use());
        let (visits, _) = off_thread(move || results::read(&folder)).await?;
        let cued = || visits.iter().flat_map(|visit| &visit.results).filter(|result| result.outcome.cued().is_some());
        let is_real = in_use.both().any(|model| !model.card.simulated) || cued().any(|result| !result.simulated);
        match self.live.headset.mind().is_some() {
            true if is_real => {
                fail!(Output, "This person's model must not learn from the simulator; choose their headset.")
            }
            false if cued().next().is_some() && in_use.both().any(|model| model.card.simulated) => {
                fail!(Output, "This person's model was trained on the simulator; calibrate afresh with the headset.")
            }
            _ => Ok(()),
        }
    }

    /// After an electrode has been left out or taken back: tests and trains again, unless the check has been left behind.
    pub fn repeat(&self, turn: &Turn) {
        let model = self.models.in_use().model;
        let is_ours = model.is_none_or(|model| lock(&self.latest).concerns.contains(&model.name));
        if is_ours && self.calibration.under_way().is_none() {
            self.test(turn);
        }
    }

    fn test(&self, turn: &Turn) {
        let (Some(visit), Some((cued, names))) = (self.journal.current(), lock(&self.latest).trials.clone()) else {
            return;
        };
        let round = self
            .show(CheckStatus::new(CheckPhase::Testing, "Testing the model on today's trials, and training it again."));
        let recording = cued.recording.clone();
        lock(&self.latest).concerns.extend(names.clone());
        let answer = self.trainer.run(turn, visit.clone(), move |job| {
            let findings = scoring::all(job, &cued, &names)?;
            Ok((TrainingStatus::trained(findings[0].after.model.clone()), findings))
        });
        let checkup = self.clone();
        tokio::spawn(async move {
            let findings =
                async { answer.map_err(|error| error.to_string())?.await.map_err(|error| error.to_string())? }.await;
            let turn = checkup.journal.turn().await;
            if lock(&checkup.latest).round == round {
                let status = async {
                    checkup.adopt(&turn, &visit, &recording, findings?).await.map_err(|error| error.for_console())
                };
                let failed = |why: String| {
                    CheckStatus::new(CheckPhase::Failed, &format!("Today's check could not be finished. {why}"))
                };
                checkup.show(status.await.unwrap_or_else(failed));
            }
        });
    }

    /// Returns the new round.
    pub fn forget(&self) -> u64 {
        let latest = &mut *lock(&self.latest);
        *latest = Latest { round: latest.round + 1, ..Latest::default() };
        latest.round
    }

    /// Gives up any check, with the training that it has begun.
    pub fn dismiss(&self, turn: &Turn) {
        if self.status().phase == CheckPhase::Testing {
            self.trainer.dismiss(turn);
        }
        self.forget();
    }

    async fn adopt(
        &self,
        turn: &Turn<'_>,
        visit: &Arc<Visit>,
        recording: &str,
        findings: Vec<Finding>,
    ) -> Result<CheckStatus> {
        let names: Vec<String> = findings.iter().map(|finding| finding.after.model.clone()).collect();
        lock(&self.latest).concerns.extend(names.clone());
        let shared = visit.clone();
        let pair = off_thread(move || {
            Pair::load(&shared, names.first().map(String::as_str), names.get(1).map(String::as_str))
        })
        .await?;
        let works = findings.iter().all(|finding| finding.works);
        visit.person()?.vouch(recording, if works { Clearance::Cleared } else { Clearance::PracticeOnly });
        match works {
            true => self.models.adopt(turn, visit, pair).await?,
            // Good for today's practice, but what went wrong must not stay in every later model.
            false => self.models.install(turn, visit, pair).await?,
        }
        let text = findings.iter().map(Finding::words).collect::<Vec<_>>().join(" ");
        Ok(CheckStatus { phase: CheckPhase::Done, text, works: Some(works), models: findings })
    }

    /// Returns the new round.
    fn show(&self, status: CheckStatus) -> u64 {
        let latest = &mut *lock(&self.latest);
        (latest.status, latest.round) = (Some(status), latest.round + 1);
        self.live.changes.announce();
        latest.round
    }
}
