//! The user's desktop.

use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

pub fn is_present() -> bool {
    ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(|name| std::env::var_os(name).is_some())
}

/// The address is in the log too, so a failure needs no word.
pub fn open_in_browser(url: &str) {
    let mut command = Command::new("xdg-open");
    // In a group of its own, so that Ctrl-C does not close the browser.
    command.arg(url).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).process_group(0);
    std::thread::spawn(move || command.status());
}
