//! The config file. The doc comments here become the JSON Schema's descriptions.

mod backslashes;
mod parse;

use crate::engine::Settings;
use crate::error::{Result, fail};
use crate::pilot;
use crate::source::config::SourceConfig;
use crate::source::lsl::network::Scope;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::net::{Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};

/// An intentd session. Paths are relative to this file.
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Config {
    #[schemars(with = "SourceConfig")]
    pub source: Option<SourceConfig>,
    /// Leave the table out to record without deciding.
    pub model: Option<ModelConfig>,
    #[serde(default)]
    pub engine: Settings,
    /// Turns decisions into motion. Leave the table out for no pilot; an empty one is enough.
    pub pilot: Option<pilot::Settings>,
    #[serde(default)]
    pub server: ServerConfig,
    /// Leave the table out to record nothing.
    pub recording: Option<RecordingConfig>,
    #[serde(default)]
    pub lsl: LslOutputConfig,
    #[serde(default)]
    pub session: SessionConfig,
    /// Only for `intentd clinic`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chair: Option<ChairConfig>,
    /// The file that exists while the stop is latched.
    #[serde(skip)]
    pub latch: PathBuf,
    /// Whether the console chooses the source, the models and the folders.
    #[serde(skip)]
    pub is_clinic: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ModelConfig {
    /// A file written by `intentd train`, or "builtin:" and the name of an embedded model.
    pub path: PathBuf,
    /// A second model, an imagery or a face switch, whose presses go into the same decisions.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub switch: Option<PathBuf>,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ServerConfig {
    /// Address and port. Any address but loopback needs control_token_file.
    #[serde(deserialize_with = "parse::address")]
    pub listen: SocketAddr,
    /// A file holding the token that may watch and control.
    pub control_token_file: Option<PathBuf>,
    /// A file holding the token that may only watch.
    pub watch_token_file: Option<PathBuf>,
    /// A PEM certificate chain. With tls_key, the server speaks HTTPS only.
    pub tls_certificate: Option<PathBuf>,
    /// The certificate's PEM private key.
    pub tls_key: Option<PathBuf>,
    /// Host names by which clients reach this server, besides localhost and its address.
    pub allowed_hosts: Vec<String>,
    /// Web pages, such as "https://chair.example", that may open its WebSockets.
    pub allowed_origins: Vec<String>,
    /// The most WebSocket clients at once.
    pub max_subscribers: usize,
}

impl Default for ServerConfig {
    fn default() -> Self {
        Self {
            listen: (Ipv4Addr::LOCALHOST, 7878).into(),
            control_token_file: None,
            watch_token_file: None,
            tls_certificate: None,
            tls_key: None,
            allowed_hosts: Vec::new(),
            allowed_origins: Vec::new(),
            max_subscribers: 256,
        }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RecordingConfig {
    /// The folder for XDF files. It is created if missing.
    pub dir: PathBuf,
    /// How long a sample takes from the electrode to its timestamp. Taking it off lines cues up with the signal.
    #[serde(default)]
    pub source_delay_ms: u32,
    /// Also record other programs' LSL marker streams.
    #[serde(default = "yes")]
    pub lsl_markers: bool,
    /// Record only these streams' markers, each given by its name, source id, host or NAME@HOST.
    #[serde(default)]
    pub lsl_cues: Vec<String>,
}

/// For serde, whose own default is false.
pub fn yes() -> bool {
    true
}

impl RecordingConfig {
    pub fn new(dir: PathBuf) -> Self {
        Self { dir, source_delay_ms: 0, lsl_markers: true, lsl_cues: Vec::new() }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct LslOutputConfig {
    /// Publish the streams PREFIX-commands, PREFIX-decisions and PREFIX-switch.
    pub publish: bool,
    /// Publish the raw signal as PREFIX-eeg. LSL lets anyone who can reach this computer read it.
    pub publish_eeg: bool,
    /// Starts the name of each published stream.
    pub prefix: String,
    /// How far streams are looked for and announced.
    pub scope: Scope,
    /// Other computers to ask for streams directly.
    pub peers: Vec<Ipv4Addr>,
}

impl Default for LslOutputConfig {
    fn default() -> Self {
        Self { publish: true, publish_eeg: false, prefix: "intentd".into(), scope: Scope::Machine, peers: Vec::new() }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SessionConfig {
    /// The folder for models trained in the console.
    pub models_dir: PathBuf,
    /// The folder in which a stop is remembered. By default systemd's state folder, or else this file's.
    pub state_dir: Option<PathBuf>,
    /// The folder into which `intentd install-person` puts the rider's models and settings, in place of [model].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub person_dir: Option<PathBuf>,
}

impl Default for SessionConfig {
    fn default() -> Self {
        Self { models_dir: "models".into(), state_dir: None, person_dir: None }
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ChairConfig {
    /// Serial ports to offer besides those on USB, each by its whole path, such as "/dev/ttyAMA0".
    pub ports: Vec<PathBuf>,
}

impl Config {
    /// The defaults, with no model and no recording.
    pub fn new(source: SourceConfig) -> Self {
        Self { source: Some(source), ..Self::default() }
    }

    pub fn load(path: &Path) -> Result<Self> {
        let config = Self::read(path)?;
        if config.source.is_none() {
            fail!(Config, "{}, line 1: there is no [source] table; add one with a kind.", path.display());
        }
        if config.chair.is_some() {
            fail!(Config, "Only a clinic connects a chair; take the [chair] table out, and start `intentd bridge`.");
        }
        Ok(config)
    }

    /// For the clinic in `dir`, which always has a pilot and remembers a stop there.
    pub fn for_clinic(dir: &Path, file: Option<&Path>) -> Result<Self> {
        let config = file.map(Self::read).transpose()?.unwrap_or_default();
        let tables = [
            ("source", config.source.is_some()),
            ("model", config.model.is_some()),
            ("recording", config.recording.is_some()),
        ];
        if let Some((table, _)) = tables.iter().find(|(_, is_there)| *is_there) {
            fail!(Config, "A clinic chooses its {table} in the console; take the [{table}] table out of its config.");
        }
        if config.session.person_dir.is_some() {
            fail!(Config, "A clinic chooses its person in the console; take person_dir out of its config.");
        }
        let latch = config.session.state_dir.as_deref().unwrap_or(dir).join("clinic.stopped");
        Ok(Self { pilot: Some(config.pilot.unwrap_or_default()), latch, is_clinic: true, ..config })
    }

    fn read(path: &Path) -> Result<Self> {
        let text = crate::recording::text::read_to_string(path)?;
        let text = if std::path::is_separator('\\') { backslashes::escape(&text) } else { text };
        let mut config = parse::config(&text, path)?;
        config.validate()?;
        config.place_beside(path);
        Ok(config)
    }

    /// Makes every path relative to the config file at `path`.
    pub fn place_beside(&mut self, path: &Path) {
        let folder = path.parent().unwrap_or(Path::new(""));
        let Self { source, model, server, recording, session, .. } = self;
        let paths = [
            source.as_mut().and_then(SourceConfig::path_mut),
            server.control_token_file.as_mut(),
            server.watch_token_file.as_mut(),
            server.tls_certificate.as_mut(),
            server.tls_key.as_mut(),
            recording.as_mut().map(|recording| &mut recording.dir),
            Some(&mut session.models_dir),
            session.state_dir.as_mut(),
            session.person_dir.as_mut(),
        ];
        let models = model.iter_mut().flat_map(|ModelConfig { path, switch }| switch.iter_mut().chain([path]));
        let models = models.filter(|path| crate::model::builtin::name_in(path).is_none());
        paths.into_iter().flatten().chain(models).for_each(|path| *path = folder.join(&*path));
        let state_dir = session.state_dir.clone().or_else(crate::os::service::state_folder);
        self.latch = state_dir
            .unwrap_or(folder.into())
            .join(path.file_name().unwrap_or_default())
            .with_added_extension("stopped");
    }

    fn validate(&self) -> Result<()> {
        self.engine.validate()?;
        self.pilot.iter().try_for_each(pilot::Settings::validate)?;
        if self.model.is_some() && self.session.person_dir.is_some() {
            fail!(Config, "The models come from [model] or from person_dir; take one of the two out.");
        }
        if let Some(delay) =
            self.recording.as_ref().map(|recording| recording.source_delay_ms).filter(|&delay| delay > 1000)
        {
            fail!(Config, "source_delay_ms is {delay}; use 0 to 1000.");
        }
        if self.lsl.prefix.is_empty() || self.lsl.prefix.contains(char::is_control) {
            fail!(
                Config,
                "The LSL prefix {:?} cannot start a stream's name; use plain text such as \"intentd\".",
                self.lsl.prefix
            );
        }
        Ok(())
    }
}
