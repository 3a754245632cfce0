//! Tests that span several steps of training, on small made-up recordings.

mod engine;
mod figures;
mod folds;

use super::progress::Progress;
use super::trials::corpus::Corpus;
use super::{Options, Request, train, train_with_report};
use crate::model::recipe::Recipe;
use crate::recording::{self, Event, Recording};
use crate::signal::{Chunk, StreamInfo};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

const RATE: f64 = 128.0;
const TRIAL_S: f64 = 4.1;

/// Noise on four channels, of which a hand weakens the opposite one by `effect`. Cues come in random order.
fn made_up(seed: u64, trials_a_class: usize, effect: f64) -> (Chunk, Vec<Event>) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut cues = ["right", "left", "rest"].repeat(trials_a_class);
    cues.shuffle(&mut random);
    let mut chunk = Chunk::default();
    for sample in 0..(cues.len() as f64 * TRIAL_S * RATE) as usize {
        let time = sample as f64 / RATE;
        for weakened_by in ["right", "left", "", ""] {
            let gain = if cues[(time / TRIAL_S) as usize] == weakened_by { 1.0 - effect } else { 1.0 };
            chunk.samples.push(4200.0 + 20.0 * gain * random.sample::<f64, _>(StandardNormal));
        }
        chunk.times.push(time);
    }
    let event =
        |(index, cue): (usize, &&str)| Event { onset: index as f64 * TRIAL_S, duration: TRIAL_S, label: (*cue).into() };
    (chunk, cues.iter().enumerate().map(event).collect())
}

fn save(folder: &Path, name: &str, chunks: Vec<Chunk>, events: Vec<Event>) -> PathBuf {
    let (path, stream) = (folder.join(name), StreamInfo::new("made up", &["FC5", "FC6", "O1", "O2"], RATE));
    recording::write(&path, Recording::from_chunks(stream, events, chunks)).unwrap();
    path
}

fn save_made_up(folder: &Path, seed: u64, trials_a_class: usize, effect: f64) -> PathBuf {
    let (chunk, events) = made_up(seed, trials_a_class, effect);
    save(folder, &format!("{seed}.xdf"), vec![chunk], events)
}

fn request(paths: Vec<PathBuf>) -> Request {
    Request { recipe: Recipe::new("csp"), ..Request::new(paths) }
}

fn unwatched(_fraction: f64, _doing: &str) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

fn quietly<T>(work: impl FnOnce(Progress) -> crate::Result<T>) -> T {
    Progress::track(&unwatched, work).unwrap()
}

fn corpus(paths: &[PathBuf]) -> Corpus {
    quietly(|progress| Corpus::read(paths, &Options::default(), progress))
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

#[test]
fn threads_folders_and_the_order_of_files_do_not_change_the_model() {
    let bytes = |threads: usize, seeds: [u64; 3]| {
        let folder = tempfile::tempdir().unwrap();
        let request = request(seeds.map(|seed| save_made_up(folder.path(), seed, 5, 0.3)).into());
        on_threads(threads, || train(&request, &unwatched).unwrap().to_bytes().unwrap())
    };
    assert!(bytes(1, [1, 2, 3]) == bytes(4, [3, 1, 2]));
}

#[test]
fn progress_rises_to_the_end_on_one_thread_and_can_cancel() {
    let folder = tempfile::tempdir().unwrap();
    let (request, seen) = (request(vec![save_made_up(folder.path(), 1, 10, 0.5)]), Mutex::new(Vec::new()));
    let watch = |fraction: f64, _: &str| {
        seen.lock().unwrap().push(fraction);
        ControlFlow::Continue(())
    };
    let (model, html) = on_threads(1, || train_with_report(&request, &watch)).unwrap();
    assert!(model.card.proven && html.contains(&model.card.summary));
    let seen = seen.into_inner().unwrap();
    assert!(seen.is_sorted() && seen[seen.len() - 1] > 0.999, "{seen:?}");

    let halfway =
        |fraction: f64, _: &str| if fraction > 0.5 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    assert!(train(&request, &halfway).unwrap_err().to_string().contains("cancelled"));
}

/// Two recordings are the hardest case for the permutation test, as each is all that the other is tested by.
#[test]
fn noise_is_at_chance_and_seldom_proven() {
    let folder = tempfile::tempdir().unwrap();
    let paths: Vec<PathBuf> = (0..12).map(|seed| save_made_up(folder.path(), seed, 8, 0.0)).collect();
    let pairs = (0..12).flat_map(|first| (0..first).map(move |second| [first, second]));
    let card =
        |pair: [usize; 2]| train(&request(pair.map(|file| paths[file].clone()).into()), &unwatched).unwrap().card;
    let cards: Vec<_> = pairs.map(card).collect();
    let mean = cards.iter().map(|card| card.figures.overall.balanced_accuracy).sum::<f64>() / cards.len() as f64;
    let proven = cards.iter().filter(|card| card.proven).count();
    assert!((mean - 1.0 / 3.0).abs() < 0.02 && proven <= 5, "{mean}, {proven} of {}", cards.len());
}
