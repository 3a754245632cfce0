//! An access list that admits this user and Windows itself, and takes nothing from the folder above.

use super::{checked, wide};
use std::io;
use std::os::windows::io::{FromRawHandle, OwnedHandle};
use std::ptr::null_mut;
use windows_sys::Win32::Foundation::LocalFree;
use windows_sys::Win32::Security::Authorization::{
    ConvertSidToStringSidW, ConvertStringSecurityDescriptorToSecurityDescriptorW, SDDL_REVISION_1,
};
use windows_sys::Win32::Security::{GetTokenInformation, SECURITY_ATTRIBUTES, TOKEN_QUERY, TOKEN_USER, TokenUser};
use windows_sys::Win32::System::Threading::{GetCurrentProcess, OpenProcessToken};

pub struct OwnerOnly(SECURITY_ATTRIBUTES);

impl OwnerOnly {
    pub fn for_file() -> io::Result<Self> {
        Self::new("")
    }

    /// What other programs put in the folder inherits it.
    pub fn for_folder() -> io::Result<Self> {
        Self::new("OICI")
    }

    pub fn attributes(&self) -> &SECURITY_ATTRIBUTES {
        &self.0
    }

    fn new(inheritance: &str) -> io::Result<Self> {
        // By name rather than as "the owner", who for an elevated program is every administrator.
        let text = wide(format!("D:P(A;{inheritance};FA;;;{})(A;{inheritance};FA;;;SY)", this_user()?));
        let mut list = null_mut();
        // SAFETY: the text ends in a zero, and the size may be left out. `drop` frees the list.
        checked(unsafe {
            ConvertStringSecurityDescriptorToSecurityDescriptorW(text.as_ptr(), SDDL_REVISION_1, &mut list, null_mut())
        })?;
        let length = size_of::<SECURITY_ATTRIBUTES>() as u32;
        Ok(Self(SECURITY_ATTRIBUTES { nLength: length, lpSecurityDescriptor: list, bInheritHandle: 0 }))
    }
}

impl Drop for OwnerOnly {
    fn drop(&mut self) {
        // SAFETY: Windows allocated it for us, and nothing else keeps it.
        unsafe { LocalFree(self.0.lpSecurityDescriptor) };
    }
}

/// The user's security identifier, such as `S-1-5-21-…`.
fn this_user() -> io::Result<String> {
    // Aligned for a pointer, with room for the longest identifier, which is 68 bytes.
    let mut answer = [0_usize; 32];
    let (mut token, mut text, mut length) = (null_mut(), null_mut(), 0);
    // SAFETY: the token is ours to close. `answer` is as long as stated, and once filled starts with a TOKEN_USER that
    // points into it. The text ends in a zero, and is freed after it has been copied.
    unsafe {
        checked(OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &mut token))?;
        let _token = OwnedHandle::from_raw_handle(token);
        let room = size_of_val(&answer) as u32;
        checked(GetTokenInformation(token, TokenUser, answer.as_mut_ptr().cast(), room, &mut length))?;
        checked(ConvertSidToStringSidW((*answer.as_ptr().cast::<TOKEN_USER>()).User.Sid, &mut text))?;
        let units: Vec<u16> = (0..).map(|at| *text.add(at)).take_while(|&unit| unit != 0).collect();
        LocalFree(text.cast());
        Ok(String::from_utf16_lossy(&units))
    }
}
