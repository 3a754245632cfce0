//! The XML in which a stream describes itself.

use crate::signal::Channel;
use roxmltree::{Document, Node};

/// In order; none if the stream lists none.
pub fn channels(xml: &str) -> Vec<Channel> {
    let Ok(document) = Document::parse(xml) else { return Vec::new() };
    let list = document.descendants().find(|node| node.has_tag_name("channels"));
    let channel = |node| {
        let label = [child_text(node, "label"), child_text(node, "name")].into_iter().find(|text| !text.is_empty());
        Channel { label: label.unwrap_or_default().into(), unit: child_text(node, "unit").into() }
    };
    list.into_iter().flat_map(|list| list.children()).filter(|node| node.has_tag_name("channel")).map(channel).collect()
}

pub fn data_port(xml: &str) -> Option<u16> {
    child_text(Document::parse(xml).ok()?.root_element(), "v4data_port").parse().ok()
}

fn child_text<'a>(node: Node<'a, '_>, name: &str) -> &'a str {
    node.children().find(|child| child.has_tag_name(name)).and_then(|child| child.text()).unwrap_or_default().trim()
}
