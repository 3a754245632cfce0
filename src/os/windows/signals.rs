//! The system's requests that a program should end: Ctrl-C, a closed window, `taskkill`, logging off and shutting down.

use super::{checked, wide};
use std::io;
use std::ptr::{null, null_mut};
use std::sync::{LazyLock, Once};
use tokio::sync::watch;
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};
use windows_sys::Win32::System::LibraryLoader::GetModuleHandleW;
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CreateWindowExW, DefWindowProcW, DispatchMessageW, GetMessageW, MSG, RegisterClassW, WM_CLOSE, WM_ENDSESSION,
    WNDCLASSW,
};

static ASKED: LazyLock<watch::Sender<bool>> = LazyLock::new(|| watch::Sender::new(false));

/// Catches them from now on. The future ends at the first.
pub fn catch() -> io::Result<impl Future<Output = ()>> {
    static WINDOW: Once = Once::new();
    // SAFETY: the handler is a plain function, and may run on any thread.
    checked(unsafe { SetConsoleCtrlHandler(Some(on_console_event), 1) })?;
    WINDOW.call_once(|| {
        let started = std::thread::Builder::new().name("window".into()).spawn(|| keep_a_window().map_err(warn));
        drop(started.map_err(warn));
    });
    let mut asked = ASKED.subscribe();
    Ok(async move { drop(asked.wait_for(|&asked| asked).await) })
}

pub(super) fn has_been_asked() -> bool {
    *ASKED.borrow()
}

fn warn(error: io::Error) {
    tracing::warn!("Logging off will go unnoticed ({error}); end intentd with Ctrl-C first.");
}

/// Windows ends the process as soon as a handler returns, or else after five seconds.
fn ask_and_wait_for_the_end() -> ! {
    ASKED.send_replace(true);
    loop {
        std::thread::park();
    }
}

extern "system" fn on_console_event(event: u32) -> i32 {
    if ![CTRL_C_EVENT, CTRL_BREAK_EVENT].contains(&event) {
        ask_and_wait_for_the_end();
    }
    ASKED.send_replace(true);
    1
}

/// A program that uses the desktop, as opening a browser does, hears of logging off only through a window.
/// This one is never shown.
fn keep_a_window() -> io::Result<()> {
    let name = wide("intentd");
    // SAFETY: the name ends in a zero and outlives the window, the class's other fields may be empty, and the window's
    // messages are fetched on the thread that made it.
    unsafe {
        let (name, module, none) = (name.as_ptr(), GetModuleHandleW(null()), null_mut());
        let class =
            WNDCLASSW { lpfnWndProc: Some(on_message), hInstance: module, lpszClassName: name, ..Default::default() };
        checked(RegisterClassW(&class).into())?;
        if CreateWindowExW(0, name, name, 0, 0, 0, 0, 0, none, none, module, none).is_null() {
            return Err(io::Error::last_os_error());
        }
        let mut message = MSG::default();
        while GetMessageW(&mut message, none, 0, 0) > 0 {
            DispatchMessageW(&message);
        }
    }
    Ok(())
}

unsafe extern "system" fn on_message(window: HWND, message: u32, first: WPARAM, second: LPARAM) -> LRESULT {
    match message {
        // A zero means that the user is staying after all.
        WM_ENDSESSION if first != 0 => ask_and_wait_for_the_end(),
        WM_CLOSE => {
            ASKED.send_replace(true);
            0
        }
        // SAFETY: the message is passed on as Windows gave it.
        _ => unsafe { DefWindowProcW(window, message, first, second) },
    }
}
