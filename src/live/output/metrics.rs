//! What `/metrics` reports.

use crate::engine::{Command, Decision, State};
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

type Label = [(&'static str, &'static str); 1];

pub struct Metrics {
    registry: Registry,
    latency: Histogram,
    decisions: Family<Label, Counter>,
    state: Family<Label, Gauge>,
    pub samples: Counter,
    pub lost_samples: Counter,
    pub subscribers: Gauge,
    pub dropped_subscribers: Counter,
    alarms: Gauge,
}

impl Metrics {
    pub fn new() -> Self {
        let mut metrics = Self {
            registry: Registry::with_prefix("intentd"),
            latency: Histogram::new(exponential_buckets(25e-6, 2.0, 12)),
            decisions: Family::default(),
            state: Family::default(),
            samples: Counter::default(),
            lost_samples: Counter::default(),
            subscribers: Gauge::default(),
            dropped_subscribers: Counter::default(),
            alarms: Gauge::default(),
        };
        let Self {
            registry,
            latency,
            decisions,
            state,
            samples,
            lost_samples,
            subscribers,
            dropped_subscribers,
            alarms,
        } = &mut metrics;
        registry.register("latency_seconds", "From a window's last sample arriving to its decision", latency.clone());
        registry.register("decisions", "Decision messages, by command", decisions.clone());
        registry.register("state", "1 for the current state", state.clone());
        registry.register("samples", "Samples received", samples.clone());
        registry.register("lost_samples", "Samples that never arrived", lost_samples.clone());
        registry.register("subscribers", "Clients of /v1/decisions", subscribers.clone());
        registry.register(
            "dropped_subscribers",
            "WebSocket clients dropped for not reading",
            dropped_subscribers.clone(),
        );
        registry.register("alarms", "Alarms now raised", alarms.clone());
        for command in [Command::Left, Command::Right, Command::Rest] {
            decisions.get_or_create(&[("command", command.as_str())]).inc_by(0);
        }
        metrics
    }

    pub fn count(&self, decision: &Decision) {
        self.decisions.get_or_create(&[("command", decision.command.as_str())]).inc();
        if let Some(latency_us) = decision.latency_us.filter(|_| decision.p.is_some()) {
            self.latency.observe(latency_us as f64 / 1e6);
        }
    }

    /// In the OpenMetrics text format.
    pub fn render(&self, current: State, alarms: usize) -> String {
        for state in State::ALL {
            self.state.get_or_create(&[("state", state.as_str())]).set((state == current).into());
        }
        self.alarms.set(alarms as i64);
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = prometheus_client::encoding::text::encode(&mut text, &self.registry);
        text
    }
}
