//! Small pieces of HTML and SVG.

/// Makes anyone's text safe inside an element or a quoted attribute.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}

pub fn unescape(text: &str) -> String {
    text.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\"").replace("&#39;", "'").replace("&amp;", "&")
}

/// `description` is for those who cannot see the picture.
pub fn svg(width: f64, height: f64, description: &str, content: &str) -> String {
    let description = escape(description);
    format!(
        r#"<svg viewBox="0 0 {width} {height}" style="max-width:{width}px" role="img" aria-label="{description}">{content}</svg>"#
    )
}

/// `class` names the text's anchor and style in the style sheet.
pub fn label(x: f64, y: f64, class: &str, text: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" class="{class}">{}</text>"#, escape(text))
}

/// A [`label`] that reads upwards.
pub fn upright_label(x: f64, y: f64, text: &str) -> String {
    format!(r#"<g transform="rotate(-90 {x:.1} {y:.1})">{}</g>"#, label(x, y, "mid", text))
}

pub fn line([x1, y1]: [f64; 2], [x2, y2]: [f64; 2], class: &str) -> String {
    format!(r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" class="{class}"/>"#)
}

pub fn cell([x, y]: [f64; 2], [width, height]: [f64; 2], colour: &str) -> String {
    format!(r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" fill="{colour}"/>"#)
}

/// Blue at −1, through near white, to red at 1.
pub fn diverging(value: f64) -> String {
    let end = if value < 0.0 { [24.0, 88.0, 160.0] } else { [184.0, 56.0, 32.0] };
    let [red, green, blue] = end.map(|end: f64| (248.0 + (end - 248.0) * value.abs().min(1.0)) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub fn figure(picture: &str, title: &str, caption: &str) -> String {
    format!("<figure><h3>{}</h3>{picture}<figcaption>{}</figcaption></figure>", escape(title), escape(caption))
}
