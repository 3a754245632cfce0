//! The user's desktop.

use super::wide;
use known_folders::{KnownFolder, get_known_folder_path};
use std::path::PathBuf;
use std::ptr::{null, null_mut};
use windows_sys::Win32::System::Com::{COINIT_APARTMENTTHREADED, CoInitializeEx};
use windows_sys::Win32::System::Power::{
    ES_CONTINUOUS, ES_DISPLAY_REQUIRED, ES_SYSTEM_REQUIRED, SetThreadExecutionState,
};
use windows_sys::Win32::UI::Shell::ShellExecuteW;
use windows_sys::Win32::UI::WindowsAndMessaging::SW_SHOWNORMAL;

pub fn is_present() -> bool {
    std::env::var_os("SSH_CONNECTION").is_none()
}

/// The address is in the log too, so a failure needs no word.
pub fn open_in_browser(url: &str) {
    let (verb, url) = (wide("open"), wide(url));
    // SAFETY: both texts end in a zero and outlive the call, and the other pointers may be null.
    std::thread::spawn(move || unsafe {
        CoInitializeEx(null(), COINIT_APARTMENTTHREADED as u32);
        ShellExecuteW(null_mut(), verb.as_ptr(), url.as_ptr(), null(), null(), SW_SHOWNORMAL);
    });
}

/// Where the user would look for a folder of this name: in Documents. If that has been moved to OneDrive or a server,
/// patients' recordings would follow unasked, so a new folder then goes in the user's own.
pub fn place_for(name: &str) -> Option<PathBuf> {
    let home = std::env::home_dir()?;
    let documents = get_known_folder_path(KnownFolder::Documents).unwrap_or(home.clone());
    let for_a_new_one = if documents.parent() == Some(&home) { &documents } else { &home };
    let in_use = [&home, &documents].into_iter().find(|folder| folder.join(name).is_dir());
    Some(in_use.unwrap_or(for_a_new_one).join(name))
}

/// Lasts until this thread says otherwise or ends. The screen counts, since a laptop stands by when that goes dark.
pub fn keep_awake(is_needed: bool) {
    let needs = if is_needed { ES_SYSTEM_REQUIRED | ES_DISPLAY_REQUIRED } else { 0 };
    // SAFETY: it takes only flags.
    unsafe { SetThreadExecutionState(ES_CONTINUOUS | needs) };
}
