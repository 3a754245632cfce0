//! Who is learnt from and who is tested: the four schemes of Kaya and Saritas 2023, doi 10.16984/saufenbilder.1190493.

use super::splits::{Fold, Split};
use crate::error::{Error, Result, fail};
use crate::model::pipeline::Pipeline;
use crate::model::recipe::Recipe;
use crate::recording::text::printable;
use crate::training::progress::Progress;
use crate::training::trials::corpus::Corpus;
use crate::training::trials::dataset::Dataset;

#[derive(Debug, Clone, PartialEq)]
pub enum Scheme {
    /// Each subject learns from their own other trials.
    SubjectSpecific,
    /// Each subject is decoded by a model of all the others.
    SubjectIndependent,
    /// Everyone's trials are pooled, and some of them held out.
    SubjectAdaptive,
    /// The named, experienced subject's model decodes all the others.
    BciDependent(String),
}

/// Folds whose models are alike, so that each can take its thresholds from the others.
pub struct Group {
    pub folds: Vec<Fold>,
    /// This many of the first folds serve only to set thresholds.
    pub unscored: usize,
}

pub struct Plan {
    pub groups: Vec<Group>,
    /// Completes "Tested on …".
    pub description: String,
}

impl Scheme {
    pub fn name(&self) -> &'static str {
        match self {
            Self::SubjectSpecific => "subject-specific",
            Self::SubjectIndependent => "subject-independent",
            Self::SubjectAdaptive => "subject-adaptive",
            Self::BciDependent(_) => "bci-dependent",
        }
    }

    /// Whether a person is decoded by a model that has never seen them.
    pub fn is_transfer(&self) -> bool {
        matches!(self, Self::SubjectIndependent | Self::BciDependent(_))
    }

    /// The recipe's pipeline. Only a model of one person may lean on the pool, which can leave out one person.
    pub fn pipeline(&self, recipe: &Recipe, corpus: &Corpus) -> Result<Box<dyn Pipeline>> {
        let build = |recipe: &Recipe| recipe.build(&corpus.channels, corpus.rate);
        let opening = format!("Bad signal through most of the recordings rules out {}.", corpus.left_out.join(" and "));
        let pipeline = build(recipe).map_err(|error| match error {
            _ if corpus.left_out.is_empty() => error,
            Error::Advised(_, problem) => Error::Advised(Error::Training, problem.after(&opening)),
            _ => Error::Training(format!("{opening} {error}")),
        })?;
        match pipeline.leans_on_pool() && *self != Self::SubjectSpecific {
            true => build(&Recipe { no_pool: true, ..recipe.clone() }),
            false => Ok(pipeline),
        }
    }

    pub fn dataset<'a>(
        &self,
        corpus: &'a Corpus,
        pipeline: &'a dyn Pipeline,
        progress: Progress,
    ) -> Result<Dataset<'a>> {
        let mut dataset = Dataset::cut(corpus, pipeline, progress)?;
        if *self == Self::SubjectSpecific {
            dataset.find_sittings();
        }
        Ok(dataset)
    }

    pub fn plan(&self, dataset: &Dataset) -> Result<Plan> {
        let (corpus, subjects) = (dataset.corpus, &dataset.corpus.subjects);
        if self.is_transfer() && subjects.len() < 2 {
            fail!(
                Training,
                "Testing across subjects needs at least two, but all files belong to {}; keep each person's files in a folder of their own, or give --subjects.",
                printable(&subjects[0])
            );
        }
        let whose = |subject: usize| match subjects.len() {
            1 => String::new(),
            _ => format!(" of {}", printable(&subjects[subject])),
        };
        let all_but = |subject: usize| -> Vec<usize> {
            corpus.all_runs().into_iter().filter(|&run| corpus.runs[run].subject != subject).collect()
        };
        match self {
            Self::SubjectSpecific => {
                let split = |subject: usize| Split::within(dataset, &corpus.runs_of(subject), &whose(subject));
                Ok(Plan::in_turn((0..subjects.len()).map(split).collect::<Result<_>>()?))
            }
            Self::SubjectAdaptive => {
                // Dealt subject by subject, so that every fold learns from everyone.
                let runs: Vec<usize> = (0..subjects.len()).flat_map(|subject| corpus.runs_of(subject)).collect();
                Ok(Plan::in_turn(vec![Split::within(dataset, &runs, "")?]))
            }
            Self::SubjectIndependent => {
                let fold = |subject: usize| {
                    dataset
                        .require_trials(&all_but(subject), &format!(" without {}", printable(&subjects[subject])))?;
                    Ok(Fold::between(dataset, all_but(subject), &corpus.runs_of(subject)))
                };
                let folds = (0..subjects.len()).map(fold).collect::<Result<_>>()?;
                Ok(Plan::in_turn(vec![Split { folds, held: "each subject" }]))
            }
            Self::BciDependent(name) => {
                let Some(expert) = subjects.iter().position(|subject| subject == name) else {
                    fail!(Config, "There is no subject called {name}; give --expert one of {}.", subjects.join(", "));
                };
                let mut folds = Split::within(dataset, &corpus.runs_of(expert), &whose(expert))?.folds;
                let unscored = folds.len();
                folds.push(Fold::between(dataset, corpus.runs_of(expert), &all_but(expert)));
                let description = format!("every other subject, after training on {name} alone");
                Ok(Plan { groups: vec![Group { folds, unscored }], description })
            }
        }
    }
}

impl Plan {
    fn in_turn(splits: Vec<Split>) -> Self {
        let mut held: Vec<&str> = splits.iter().map(|split| split.held).collect();
        held.sort_unstable();
        held.dedup();
        let description = format!("{} in turn, held out from training", held.join(" or "));
        let groups = splits.into_iter().map(|split| Group { folds: split.folds, unscored: 0 }).collect();
        Self { groups, description }
    }

    /// Every group's folds, one group after another.
    pub fn folds(&self) -> Vec<&Fold> {
        self.groups.iter().flat_map(|group| &group.folds).collect()
    }

    /// From one result for each of [`Self::folds`]: each scored fold's own, and those of the rest of its group.
    pub fn with_others<'a, T>(&self, mut results: &'a [Vec<T>]) -> Vec<(&'a [T], Vec<&'a T>)> {
        let mut scored = Vec::new();
        for group in &self.groups {
            let own;
            (own, results) = results.split_at(group.folds.len());
            for fold in group.unscored..own.len() {
                scored.push((own[fold].as_slice(), own[..fold].iter().chain(&own[fold + 1..]).flatten().collect()));
            }
        }
        scored
    }
}
