//! How the program is started, scheduled and left.

use super::signals;
use glob::MatchOptions;
use std::ffi::OsString;
use std::io::{IsTerminal, Write, stderr, stdin};
use std::path::PathBuf;
use std::time::Duration;
use windows_sys::Win32::Media::timeBeginPeriod;
use windows_sys::Win32::System::Console::GetConsoleProcessList;
use windows_sys::Win32::System::Threading::{
    GetCurrentProcess, GetCurrentThread, PROCESS_POWER_THROTTLING_CURRENT_VERSION,
    PROCESS_POWER_THROTTLING_EXECUTION_SPEED, PROCESS_POWER_THROTTLING_IGNORE_TIMER_RESOLUTION,
    PROCESS_POWER_THROTTLING_STATE, ProcessPowerThrottling, SetProcessInformation, SetThreadPriority,
    THREAD_PRIORITY_LOWEST,
};

/// The command line, with its wildcards expanded. A double click means `clinic`.
pub fn begin() -> Vec<OsString> {
    ask_for_punctuality();
    let mut given = std::env::args_os();
    let mut words = vec![given.next().unwrap_or_default()];
    words.extend(given.flat_map(expand));
    if words.len() == 1 && has_a_window_of_its_own() {
        words.push("clinic".into());
    }
    words
}

/// Keeps a window open that would close with the program, and take its error along.
pub fn leave_time_to_read() {
    if has_a_window_of_its_own() {
        let _ = writeln!(stderr(), "\nPress Enter to close this window.");
        let reader = std::thread::spawn(|| stdin().read_line(&mut String::new()));
        while !reader.is_finished() && !signals::has_been_asked() {
            std::thread::sleep(Duration::from_millis(50));
        }
    }
}

/// Puts this thread well below the live ones, but not so low that it never runs.
pub fn lower_priority() {
    // SAFETY: the handle stands for this thread, and needs no closing.
    unsafe { SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_LOWEST) };
}

/// Started from a shell, it would share the console with that.
fn has_a_window_of_its_own() -> bool {
    let mut processes = [0; 2];
    // SAFETY: there is room for as many as stated.
    let count = unsafe { GetConsoleProcessList(processes.as_mut_ptr(), 2) };
    count == 1 && stdin().is_terminal() && stderr().is_terminal()
}

/// Timers otherwise tick every 16 ms, and Windows 11 slows a program whose window is hidden, as ours is by the browser.
fn ask_for_punctuality() {
    // SAFETY: it takes only a number.
    unsafe { timeBeginPeriod(1) };
    // One at a time, since Windows 10 refuses the second.
    let speed = PROCESS_POWER_THROTTLING_EXECUTION_SPEED;
    for never in [speed, speed | PROCESS_POWER_THROTTLING_IGNORE_TIMER_RESOLUTION] {
        let version = PROCESS_POWER_THROTTLING_CURRENT_VERSION;
        let wish = PROCESS_POWER_THROTTLING_STATE { Version: version, ControlMask: never, StateMask: 0 };
        let size = size_of_val(&wish) as u32;
        // SAFETY: the structure is the one for this class, is as long as stated, and outlives the call.
        unsafe { SetProcessInformation(GetCurrentProcess(), ProcessPowerThrottling, (&raw const wish).cast(), size) };
    }
}

/// Quoted or not, since a path with spaces needs its quotes. As in a Unix shell, a word that matches nothing stays.
fn expand(word: OsString) -> Vec<OsString> {
    let Some(text) = word.to_str().filter(|text| !text.starts_with('-')) else { return vec![word] };
    // PowerShell completes a folder as "a b\", which arrives with a quote in place of the backslash.
    if let Some(folder) = text.strip_suffix('"').filter(|folder| PathBuf::from(folder).is_dir()) {
        return vec![folder.into()];
    }
    let found = if text.contains(['*', '?']) { matches(text) } else { Vec::new() };
    if found.is_empty() { vec![word] } else { found }
}

/// In order of name. Brackets are ordinary in Windows' names.
fn matches(pattern: &str) -> Vec<OsString> {
    let options = MatchOptions { case_sensitive: false, require_literal_leading_dot: true, ..MatchOptions::new() };
    let paths = glob::glob_with(&pattern.replace('[', "[[]"), options).into_iter().flatten();
    paths.flatten().map(PathBuf::into_os_string).collect()
}
