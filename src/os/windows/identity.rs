//! What marks out a Windows computer.

use super::{checked, wide};
use std::path::Path;
use std::ptr::null_mut;
use windows_sys::Win32::System::Registry::{HKEY_LOCAL_MACHINE, RRF_RT_REG_SZ, RegGetValueW};
use windows_sys::Win32::System::SystemInformation::{ComputerNamePhysicalDnsHostname, GetComputerNameExW};

pub fn marks(place: &Path) -> Vec<Vec<u8>> {
    // Windows copies this from the firmware at each start. An id that does not outlast a restart is better than one
    // that is shared.
    let board = setting(r"SYSTEM\HardwareConfig", "LastConfig").unwrap_or_else(|| rand::random::<u128>().to_string());
    // Cheap boards all carry one number.
    let installation = setting(r"SOFTWARE\Microsoft\Cryptography", "MachineGuid");
    let place = place.to_string_lossy().to_lowercase();
    [Some(board), installation, host_name(), Some(place)].into_iter().flatten().map(String::into_bytes).collect()
}

pub fn host_name() -> Option<String> {
    let mut name = [0; 256];
    let mut length = name.len() as u32;
    // SAFETY: `name` has room for `length` characters.
    checked(unsafe { GetComputerNameExW(ComputerNamePhysicalDnsHostname, name.as_mut_ptr(), &mut length) }).ok()?;
    String::from_utf16(name.get(..length as usize)?).ok()
}

fn setting(key: &str, name: &str) -> Option<String> {
    let (key, name, mut text) = (wide(key), wide(name), [0_u16; 128]);
    let (out, mut bytes) = (text.as_mut_ptr().cast(), size_of::<[u16; 128]>() as u32);
    // SAFETY: the key and the name end in a zero, and `text` has room for `bytes`.
    let error = unsafe {
        RegGetValueW(HKEY_LOCAL_MACHINE, key.as_ptr(), name.as_ptr(), RRF_RT_REG_SZ, null_mut(), out, &mut bytes)
    };
    (error == 0).then(|| String::from_utf16_lossy(&text).trim_end_matches('\0').into())
}
