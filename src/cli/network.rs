//! Options for how far LSL reaches, shared by the verbs that use it without a config.

use crate::error::Result;
use crate::source::lsl::network::{self, Scope};
use std::net::Ipv4Addr;

#[derive(clap::Args)]
pub struct NetworkArgs {
    /// How far LSL streams are looked for and announced
    #[arg(long, value_name = "SCOPE", default_value = "machine")]
    pub lsl_scope: Scope,
    /// Other computers to ask for LSL streams directly
    #[arg(long, value_name = "ADDRESSES", value_delimiter = ',')]
    pub lsl_peers: Vec<Ipv4Addr>,
}

impl NetworkArgs {
    pub fn apply(&self) -> Result<()> {
        network::configure(self.lsl_scope, &self.lsl_peers)
    }
}
