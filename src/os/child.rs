//! Another intentd that ends with this one. The child reads a pipe that only the parent holds, which the system closes
//! however the parent ends. Unlike being killed, that leaves the child time to finish.

use std::io;
use std::process::{Child, Command, Stdio};

/// Its standard error is a pipe. Dropping its `stdin` asks it to end.
pub fn start(arguments: &[std::ffi::OsString]) -> io::Result<Child> {
    // An upgrade replaces the file, and Linux then still has the running one.
    let program = std::env::current_exe().ok().filter(|path| path.exists()).unwrap_or("/proc/self/exe".into());
    Command::new(program).args(arguments).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn()
}

/// In the child: ends when the parent has let go.
pub async fn abandoned() {
    let _ = tokio::task::spawn_blocking(|| io::copy(&mut io::stdin(), &mut io::sink())).await;
}
