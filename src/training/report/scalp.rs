//! Values at electrodes, drawn on a head seen from above.

use super::markup::{cell, diverging, label, svg};

/// Rows of the 10-10 system, from the nose to the back of the head.
const ROWS: [&[&str]; 10] =
    [&["Fp"], &["AF"], &["F"], &["FC", "FT"], &["C", "T"], &["CP", "TP"], &["P"], &["PO"], &["O"], &["I"]];
/// Above this many electrodes their names would hide the map.
const NAMED: usize = 24;
/// Colour fades with distance from the nearest electrodes, over about this share of the head's radius.
const REACH: f64 = 0.2;

/// Where an electrode lies on a head of radius 1, with x to the right and y to the nose.
pub fn position(name: &str) -> Option<[f64; 2]> {
    let (letters, place) = name.split_at(name.find(|c: char| c.is_ascii_digit() || c == 'z')?);
    let row = ROWS.iter().position(|row| row.contains(&letters))? as f64;
    let number: u32 = if place == "z" { 0 } else { place.parse().ok()? };
    // A row runs from the midline to its place on the ring through Fpz, T7 and Oz, in four steps.
    let on_ring = number > 0 && ["Fp", "O", "I"].contains(&letters);
    let out = if on_ring { 1.0 } else { f64::from(number.div_ceil(2)) / 4.0 };
    let (middle, angle) = (0.8 - 0.2 * row, (18.0 * (row + 1.0)).to_radians());
    let side = if number % 2 == 1 { -1.0 } else { 1.0 };
    Some([side * out * 0.8 * angle.sin(), middle + out * (0.8 * angle.cos() - middle)])
}

/// `values` run from −1 to 1. `None` if no electrode has a known place.
pub fn head(title: &str, channels: &[String], values: &[f64]) -> Option<String> {
    const RADIUS: f64 = 92.0;
    const CENTRE: [f64; 2] = [105.0, 132.0];
    const CELLS: i32 = 15;
    let sites: Vec<_> =
        channels.iter().zip(values).filter_map(|(name, &value)| Some((name, position(name)?, value))).collect();
    sites.first()?;
    let place = |[x, y]: [f64; 2]| [CENTRE[0] + RADIUS * x, CENTRE[1] - RADIUS * y];
    let size = RADIUS / f64::from(CELLS);
    let mut field = String::new();
    for (column, row) in (-CELLS..=CELLS).flat_map(|column| (-CELLS..=CELLS).map(move |row| (column, row))) {
        let point = [column, row].map(|step| f64::from(step) / f64::from(CELLS));
        let (mut sum, mut total) = (0.0, 0.15);
        for (_, site, value) in &sites {
            let weight = (-((point[0] - site[0]).hypot(point[1] - site[1]) / REACH).powi(2)).exp();
            (sum, total) = (sum + weight * value, total + weight);
        }
        if point[0].hypot(point[1]) < 1.08 {
            field += &cell(place(point).map(|middle| middle - size / 2.0), [size + 0.5; 2], &diverging(sum / total));
        }
    }
    let ([x, y], top) = (CENTRE, CENTRE[1] - RADIUS);
    let mut picture = label(x, 16.0, "mid strong", title);
    picture +=
        &format!(r#"<g style="clip-path:circle({RADIUS}px at {x}px {y}px) view-box"><g class="soft">{field}</g></g>"#);
    picture += &format!(r#"<circle cx="{x}" cy="{y}" r="{RADIUS}" class="outline"/>"#);
    picture += &format!(r#"<path d="M{} {}l10 -13l10 13" class="outline"/>"#, x - 10.0, top + 0.5);
    for (name, site, _) in &sites {
        let [x, y] = place(*site);
        picture += &format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="1.8"/>"#);
        if sites.len() <= NAMED {
            picture += &label(x, y + 11.0, "mid tiny", name);
        }
    }
    Some(svg(210.0, 232.0, &format!("Scalp pattern: {title}"), &picture))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn electrodes_lie_where_the_system_puts_them() {
        for (name, place) in [("Cz", [0.0, 0.0]), ("C3", [-0.4, 0.0]), ("T8", [0.8, 0.0]), ("Oz", [0.0, -0.8])] {
            assert_close(&position(name).unwrap(), &place, 1e-9);
        }
        assert_eq!(position("Channel 1"), None);
    }
}
