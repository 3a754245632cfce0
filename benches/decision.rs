//! Times the whole engine on each hop, from raw samples to decision. `make bench` runs it.
//!
//! Arguments: a file of little-endian f64 samples of the Epoc's channels, its rate, and models.

use intentd::{Chunk, Engine, Model, Settings, StreamInfo};
use std::error::Error;
use std::time::Instant;

const EPOC: [&str; 14] = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"];
const DECISIONS: usize = 1000;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let [signal, rate, models @ ..] = arguments.as_slice() else {
        eprintln!("Run this through `make bench`, which trains the models first.");
        return Ok(());
    };
    let samples: Vec<f64> = std::fs::read(signal)?.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect();
    for model in models {
        let mut micros = time(&samples, rate.parse()?, Model::load(model)?)?;
        micros.sort_by(f64::total_cmp);
        println!(
            "{}",
            serde_json::json!({"model": model, "p50": micros[DECISIONS / 2], "p99": micros[DECISIONS * 99 / 100]})
        );
    }
    Ok(())
}

fn time(samples: &[f64], rate: f64, model: Model) -> Result<Vec<f64>, Box<dyn Error>> {
    let mut settings = Settings::default();
    (settings.allow_unproven, settings.signal_timeout_ms) = (true, 1000);
    // No model's hop is shorter, and the steps of one hop are added up.
    let step = rate as usize / 16;
    let (mut engine, mut micros, mut spent) = (Engine::new(Some(model), settings)?, Vec::new(), 0.0);
    engine.open(&StreamInfo::new("benchmark", &EPOC, rate), 0.0)?;
    for (index, values) in samples.chunks_exact(step * EPOC.len()).cycle().enumerate().take(16 * DECISIONS) {
        let times = (index * step..).take(step).map(|sample| sample as f64 / rate).collect();
        let (chunk, began) = (Chunk::new(values.to_vec(), times), Instant::now());
        engine.push(&chunk, ((index + 1) * step) as f64 / rate);
        let decided = engine.decisions().last().map(|decision| decision.p.is_some());
        spent += began.elapsed().as_secs_f64() * 1e6;
        if let Some(has_window) = decided {
            micros.extend(Some(std::mem::take(&mut spent)).filter(|_| has_window));
        }
        if micros.len() == DECISIONS {
            return Ok(micros);
        }
    }
    Err("the signal gave too few decisions".into())
}
