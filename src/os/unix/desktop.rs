//! The user's desktop.

use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};

const IS_MAC: bool = cfg!(target_os = "macos");

pub fn is_present() -> bool {
    IS_MAC || ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(|name| std::env::var_os(name).is_some())
}

/// The address is in the log too, so a failure needs no word.
pub fn open_in_browser(url: &str) {
    let mut command = Command::new(if IS_MAC { "open" } else { "xdg-open" });
    // In a group of its own, so that Ctrl-C does not close the browser.
    command.arg(url).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).process_group(0);
    std::thread::spawn(move || command.status());
}

/// Where the user would look for a folder of this name.
pub fn place_for(name: &str) -> Option<PathBuf> {
    Some(std::env::home_dir()?.join(name))
}

/// Here that is left to whoever sets the computer up.
pub fn keep_awake(_: bool) {}
