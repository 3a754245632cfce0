//! The report's charts, as inline SVG.

use super::markup::{cell, diverging, label, line, svg, upright_label};
use super::rhythms::{BEFORE_S, BIN_HZ, BINS, STEP_S};
use crate::model::card::figures::{CommandFigures, Figures};
use crate::training::verdict::outcome::Outcome;
use crate::training::verdict::words::percent;
use ndarray::ArrayView2;

/// A plotting area in a picture, and the values at its edges.
struct Axes {
    left: f64,
    top: f64,
    size: [f64; 2],
    x: [f64; 2],
    y: [f64; 2],
}

impl Axes {
    fn at(&self, x: f64, y: f64) -> [f64; 2] {
        let along = |value: f64, [low, high]: [f64; 2]| (value - low) / (high - low);
        [self.left + self.size[0] * along(x, self.x), self.top + self.size[1] * (1.0 - along(y, self.y))]
    }

    /// Numbers at every multiple of `steps`, and the axes' titles.
    fn scales(&self, steps: [f64; 2], [x_title, y_title]: [&str; 2]) -> String {
        let ticks = |[low, high]: [f64; 2], step: f64| {
            ((low / step).ceil() as i64..=(high / step).floor() as i64).map(move |tick| tick as f64 * step)
        };
        let (bottom, mut scales) = (self.top + self.size[1], String::new());
        for x in ticks(self.x, steps[0]) {
            scales += &label(self.at(x, 0.0)[0], bottom + 16.0, "mid", &x.to_string());
        }
        for y in ticks(self.y, steps[1]) {
            scales += &label(self.left - 6.0, self.at(0.0, y)[1] + 4.0, "end", &y.to_string());
        }
        scales += &label(self.left + self.size[0] / 2.0, bottom + 34.0, "mid", x_title);
        scales + &upright_label(self.left - 32.0, self.top + self.size[1] / 2.0, y_title)
    }
}

pub fn confusion(figures: &Figures) -> String {
    const CORNER: [f64; 2] = [100.0, 44.0];
    let count = figures.classes.len() as f64;
    let size = [300.0 / count, 240.0 / count];
    let mut picture =
        label(CORNER[0] + 150.0, 14.0, "mid", "Decoded as") + &upright_label(14.0, CORNER[1] + 120.0, "Cued");
    for (row, (class, counts)) in figures.classes.iter().zip(&figures.confusion).enumerate() {
        let (name, middle): (String, _) = (class.name.chars().take(10).collect(), row as f64 + 0.5);
        picture += &label(CORNER[0] + middle * size[0], CORNER[1] - 8.0, "mid strong", &name);
        picture += &label(CORNER[0] - 8.0, CORNER[1] + middle * size[1] + 4.0, "end strong", &name);
        for (column, &windows) in counts.iter().enumerate() {
            let share = windows as f64 / counts.iter().sum::<usize>().max(1) as f64;
            let [x, y] = [CORNER[0] + column as f64 * size[0], CORNER[1] + row as f64 * size[1]];
            picture += &cell([x + 1.0, y + 1.0], size.map(|side| side - 2.0), &diverging(-share));
            let (x, y, ink) = (x + size[0] / 2.0, y + size[1] / 2.0, if share > 0.7 { "light" } else { "dark" });
            picture += &label(x, y, &format!("mid strong {ink}"), &percent(share));
            picture += &label(x, y + 13.0, &format!("mid tiny {ink}"), &windows.to_string());
        }
    }
    svg(420.0, 300.0, "Confusion matrix", &picture)
}

/// Hits and wrong commands against false ones. `None` if no rest was recorded.
pub fn trade_off(outcome: &Outcome) -> Option<String> {
    let chosen = &outcome.figures.commands;
    let mut points: Vec<(f64, &CommandFigures)> =
        (outcome.trade_off.iter().map(|point| &point.commands).chain([chosen]))
            .map(|commands| Some((commands.false_per_min?, commands)))
            .collect::<Option<_>>()?;
    points.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.hit.total_cmp(&b.1.hit)));
    let most = points.last()?.0.max(2.0).ceil();
    let axes = Axes { left: 50.0, top: 34.0, size: [355.0, 220.0], x: [0.0, most], y: [0.0, 100.0] };
    let mut picture: String =
        (0..=4).map(|y| 25.0 * f64::from(y)).map(|y| line(axes.at(0.0, y), axes.at(most, y), "grid")).collect();
    picture += &axes.scales([(most / 8.0).ceil(), 25.0], ["False commands per minute of rest", "% of cued movements"]);
    for (is_hit, class, name, key) in [(true, "hit", "Hits", 50.0), (false, "wrong", "Wrong commands", 140.0)] {
        let at = |rate: f64, commands: &CommandFigures| {
            axes.at(rate, 100.0 * if is_hit { commands.hit } else { commands.wrong })
        };
        let dot = |[x, y]: [f64; 2], radius: f64, kind: &str| {
            format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" class="{class} {kind}"/>"#)
        };
        let places: Vec<[f64; 2]> = points.iter().map(|&(rate, commands)| at(rate, commands)).collect();
        let path: Vec<String> = places.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
        picture += &format!(r#"<polyline points="{}" class="{class} curve"/>"#, path.join(" "));
        picture.extend(places.iter().map(|&place| dot(place, 3.0, "dot")));
        picture += &dot(at(chosen.false_per_min?, chosen), 7.0, "ring");
        picture += &line([key, 12.0], [key + 28.0, 12.0], &format!("{class} curve"));
        picture += &label(key + 34.0, 16.0, "", name);
    }
    Some(svg(420.0, 300.0, "Hits and wrong commands against false commands", &picture))
}

/// `change` is by step of time and bin, from −1 to 1.
pub fn time_frequency(title: &str, change: ArrayView2<f64>) -> String {
    let (end, hz) = (change.nrows() as f64 * STEP_S - BEFORE_S, |bin: usize| (bin as f64 - 0.5) * BIN_HZ);
    let axes =
        Axes { left: 46.0, top: 26.0, size: [360.0, 136.0], x: [-BEFORE_S, end], y: [hz(BINS.start), hz(BINS.end)] };
    let size = [axes.size[0] / change.nrows() as f64 + 0.5, axes.size[1] / change.ncols() as f64 + 0.5];
    let mut picture = label(axes.left, 16.0, "strong", title);
    for ((step, bin), &value) in change.indexed_iter() {
        picture += &cell(axes.at(step as f64 * STEP_S - BEFORE_S, hz(BINS.start + bin + 1)), size, &diverging(value));
    }
    picture += &line(axes.at(0.0, axes.y[0]), axes.at(0.0, axes.y[1]), "outline");
    picture += &axes.scales([1.0, 10.0], ["Seconds from the cue", "Hz"]);
    svg(420.0, 204.0, &format!("Change in power over time and frequency: {title}"), &picture)
}

/// The colours of a change of up to `limit` decibels either way.
pub fn colour_key(limit: f64) -> String {
    let shade = |step: i32| cell([206.0 + 8.0 * f64::from(step), 4.0], [8.5, 12.0], &diverging(f64::from(step) / 10.0));
    let mut picture: String = (-10..=10).map(shade).collect();
    picture += &label(118.0, 14.0, "end", &format!("weaker, −{limit} dB"));
    picture += &label(302.0, 14.0, "", &format!("stronger, +{limit} dB"));
    svg(420.0, 22.0, "Colour key", &picture)
}
