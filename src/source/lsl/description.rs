//! The XML in which a stream describes itself.

use crate::recording::xdf::{ChannelHeader, text};
use crate::signal::Channel;
use roxmltree::Document;

/// In order; none if the stream lists none.
pub fn channels(xml: &str) -> Vec<Channel> {
    let Ok(document) = Document::parse(xml) else { return Vec::new() };
    let list = document.descendants().find(|node| node.has_tag_name("channels"));
    let channel = |ChannelHeader { label, unit, .. }| Channel { label, unit };
    let nodes = list.into_iter().flat_map(|list| list.children()).filter(|node| node.has_tag_name("channel"));
    nodes.map(ChannelHeader::of).map(channel).collect()
}

pub fn data_port(xml: &str) -> Option<u16> {
    text(Document::parse(xml).ok()?.root_element(), "v4data_port").parse().ok()
}
