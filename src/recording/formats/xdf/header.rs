//! The XML that describes a stream.

use super::SESSION_VERSION;
use crate::recording::formats::records::Number;
use crate::recording::{dates, limits};
use crate::signal::columns::Column;
use crate::signal::columns::roles::{self, Role};
use crate::signal::markers::Outline;
use roxmltree::{Document, Node};

#[derive(Debug, Clone, Default)]
pub struct Header {
    pub name: String,
    /// Such as `EEG` or `Markers`.
    pub kind: String,
    pub source_id: String,
    pub host: String,
    /// 0 if samples come at no regular rate.
    pub rate: f64,
    /// `None` for text.
    pub number: Option<Number>,
    pub width: usize,
    /// As many as the stream describes, which may be none.
    pub channels: Vec<ChannelHeader>,
    /// Only in intentd's own streams.
    pub session: Option<SessionHeader>,
}

#[derive(Debug, Clone, Default)]
pub struct ChannelHeader {
    pub label: String,
    pub unit: String,
    pub kind: String,
}

impl ChannelHeader {
    pub fn of(node: Node) -> Self {
        let label = Some(text(node, "label")).filter(|label| !label.is_empty()).unwrap_or_else(|| text(node, "name"));
        Self { label, unit: text(node, "unit"), kind: text(node, "type") }
    }
}

#[derive(Debug, Clone)]
pub struct SessionHeader {
    pub version: u32,
    pub role: String,
    /// The EEG stream that a status stream describes.
    pub of: Option<u32>,
}

impl SessionHeader {
    pub fn new(role: &str, of: Option<u32>) -> Option<Self> {
        Some(Self { version: SESSION_VERSION, role: role.into(), of })
    }
}

const FORMATS: [(&str, Option<Number>); 7] = [
    ("double64", Some(Number::F64)),
    ("float32", Some(Number::F32)),
    ("int8", Some(Number::I8)),
    ("int16", Some(Number::I16)),
    ("int32", Some(Number::I32)),
    ("int64", Some(Number::I64)),
    ("string", None),
];

impl Header {
    /// The error is a clause on what is wrong.
    pub fn parse(xml: &str) -> Result<Self, String> {
        let document = Document::parse(xml).map_err(|_| "a stream's header is not valid XML")?;
        let info = document.root_element();
        let count = text(info, "channel_count");
        let width = count.parse().ok().filter(|&width| width <= limits::COLUMNS);
        let width = width.ok_or(format!("a stream does not have 0 to {} channels", limits::COLUMNS))?;
        let format = text(info, "channel_format");
        let (_, number) =
            FORMATS.into_iter().find(|(name, _)| *name == format).ok_or("a stream's format is unknown")?;
        let rate = text(info, "nominal_srate").replace(',', ".").parse().ok();
        let rate =
            rate.filter(|rate| *rate == 0.0 || limits::RATE.contains(rate)).ok_or("a stream's rate is impossible")?;
        let described = |name: &'static str| child(info, "desc").and_then(|desc| child(desc, name));
        let channels = described("channels").into_iter().flat_map(|list| list.children().filter(Node::is_element));
        let session = described("intentd").and_then(|node| {
            let version = text(node, "version").parse().ok()?;
            Some(SessionHeader { version, role: text(node, "role"), of: text(node, "of").parse().ok() })
        });
        let channels = channels.take(width).map(ChannelHeader::of).collect();
        let [name, kind, source_id, host] = ["name", "type", "source_id", "hostname"].map(|field| text(info, field));
        Ok(Self { name, kind, source_id, host, rate, number, width, channels, session })
    }

    pub fn outline(&self) -> Outline {
        let [name, kind, source_id, host] = [&self.name, &self.kind, &self.source_id, &self.host].map(String::clone);
        Outline { name, kind, source_id, host, rate: self.rate, is_text: self.number.is_none(), width: self.width }
    }

    /// The channels, with the role that their names or their types give them.
    pub fn columns(&self) -> Vec<Column> {
        let is_eeg = |kind: &str| kind.eq_ignore_ascii_case("EEG");
        let has_types = self.channels.iter().any(|channel| is_eeg(&channel.kind));
        let column = |index: usize| {
            let ChannelHeader { label, unit, kind } = self.channels.get(index).cloned().unwrap_or_default();
            let mut column = Column::new(&label, &unit, self.rate);
            if matches!(column.role, Role::Unknown | Role::Spare(_)) && roles::role(&kind) == Role::Trigger {
                column.role = Role::Trigger;
            } else if column.role == Role::Unknown && has_types && !kind.is_empty() && !is_eeg(&kind) {
                column.role = Role::Spare("not of type EEG");
            }
            column
        };
        (0..self.width).map(column).collect()
    }

    pub fn is_eeg(&self) -> bool {
        self.kind.eq_ignore_ascii_case("EEG")
    }

    pub fn role(&self) -> Option<&str> {
        self.session.as_ref().map(|session| session.role.as_str())
    }

    pub fn to_xml(&self) -> String {
        let format = FORMATS.into_iter().find(|(_, number)| *number == self.number).map_or("", |(name, _)| name);
        let channel = |channel: &ChannelHeader| {
            let fields = [leaf("label", &channel.label), leaf("unit", &channel.unit), leaf("type", &channel.kind)];
            element("channel", &fields)
        };
        let session = |session: &SessionHeader| {
            let of = session.of.map(|id| leaf("of", id)).unwrap_or_default();
            element("intentd", &[leaf("version", session.version), leaf("role", &session.role), of])
        };
        let desc = [
            element("channels", &self.channels.iter().map(channel).collect::<Vec<_>>()),
            // Without this, readers fit a line to the timestamps and smear each gap over the samples around it.
            element("synchronization", &[leaf("can_drop_samples", true)]),
            self.session.as_ref().map(session).unwrap_or_default(),
        ];
        document(&[
            leaf("name", &self.name),
            leaf("type", &self.kind),
            leaf("channel_count", self.width),
            leaf("nominal_srate", self.rate),
            leaf("channel_format", format),
            element("desc", &desc),
        ])
    }
}

/// Unix seconds, if the file's own header has the date, as LabRecorder's does.
pub fn started(xml: &str) -> Option<f64> {
    let when = text(Document::parse(xml).ok()?.root_element(), "datetime");
    match when.parse::<jiff::Timestamp>() {
        Ok(when) => dates::unix(when.as_second() as f64),
        Err(_) => dates::local(when.parse().ok()?),
    }
}

fn child<'a, 'xml>(parent: Node<'a, 'xml>, name: &str) -> Option<Node<'a, 'xml>> {
    parent.children().find(|node| node.has_tag_name(name))
}

pub fn text(parent: Node, name: &str) -> String {
    child(parent, name).and_then(|node| node.text()).unwrap_or_default().trim().into()
}

pub fn document(children: &[String]) -> String {
    format!("<?xml version=\"1.0\"?>{}", element("info", children))
}

fn element(name: &str, children: &[String]) -> String {
    format!("<{name}>{}</{name}>", children.concat())
}

pub fn leaf(name: &str, value: impl ToString) -> String {
    // XML has no way to write most control characters.
    let text = value.to_string().replace(|c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}', " ");
    element(name, &[text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")])
}
