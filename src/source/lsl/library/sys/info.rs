//! Descriptions of streams, and the search for them.

use super::{Error, Result, c_text, checked, created};
use lsl_sys::*;
use std::ffi::{CStr, c_char};
use std::marker::PhantomData;

/// With liblsl's own numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ChannelFormat {
    Undefined = 0,
    Float32 = 1,
    Double64 = 2,
    String = 3,
    Int32 = 4,
    Int16 = 5,
    Int8 = 6,
    Int64 = 7,
}

pub struct StreamInfo(pub(super) lsl_streaminfo);

macro_rules! getters {
    ($($name:ident -> $type:ty = $convert:ident($function:ident);)+) => {
        $(pub fn $name(&self) -> $type {
            unsafe { $convert($function(self.0)) }
        })+
    };
}

impl StreamInfo {
    pub fn new(name: &str, kind: &str, channels: u32, rate: f64, format: ChannelFormat, id: &str) -> Result<Self> {
        if name.is_empty() || rate < 0.0 {
            return Err(Error::BadArgument);
        }
        let channels = i32::try_from(channels).map_err(|_| Error::BadArgument)?;
        let (name, kind, id) = (c_text(name)?, c_text(kind)?, c_text(id)?);
        created(unsafe {
            lsl_create_streaminfo(name.as_ptr(), kind.as_ptr(), channels, rate, format as _, id.as_ptr())
        })
        .map(Self)
    }

    pub fn from_xml(xml: &str) -> Result<Self> {
        created(unsafe { lsl_streaminfo_from_xml(c_text(xml)?.as_ptr()) }).map(Self)
    }

    pub fn to_xml(&self) -> Result<String> {
        unsafe {
            let xml = created(lsl_get_xml(self.0))?;
            let copy = text(xml);
            lsl_destroy_string(xml);
            Ok(copy)
        }
    }

    getters! {
        stream_name -> String = text(lsl_get_name);
        stream_type -> String = text(lsl_get_type);
        source_id -> String = text(lsl_get_source_id);
        uid -> String = text(lsl_get_uid);
        hostname -> String = text(lsl_get_hostname);
        channel_count -> i32 = number(lsl_get_channel_count);
        version -> i32 = number(lsl_get_version);
        nominal_srate -> f64 = number(lsl_get_nominal_srate);
        created_at -> f64 = number(lsl_get_created_at);
        channel_format -> ChannelFormat = format(lsl_get_channel_format);
    }

    pub fn desc(&mut self) -> XmlElement<'_> {
        XmlElement(unsafe { lsl_get_desc(self.0) }, PhantomData)
    }
}

impl Clone for StreamInfo {
    fn clone(&self) -> Self {
        Self(created(unsafe { lsl_copy_streaminfo(self.0) }).expect("out of memory"))
    }
}

impl Drop for StreamInfo {
    fn drop(&mut self) {
        unsafe { lsl_destroy_streaminfo(self.0) }
    }
}

/// `start` must point at a C string.
unsafe fn text(start: *const c_char) -> String {
    unsafe { CStr::from_ptr(start) }.to_string_lossy().into_owned()
}

fn number<T>(value: T) -> T {
    value
}

fn format(code: lsl_channel_format_t) -> ChannelFormat {
    use ChannelFormat::*;
    let known = [Float32, Double64, String, Int32, Int16, Int8, Int64];
    known.into_iter().find(|&format| format as lsl_channel_format_t == code).unwrap_or(Undefined)
}

/// A node of the description that it borrows.
pub struct XmlElement<'a>(lsl_xml_ptr, PhantomData<&'a mut StreamInfo>);

impl XmlElement<'_> {
    pub fn append_child(&mut self, name: &str) -> Self {
        Self(unsafe { lsl_append_child(self.0, c_text(name).unwrap_or_default().as_ptr()) }, PhantomData)
    }

    pub fn append_child_value(&mut self, name: &str, value: &str) {
        let [name, value] = [name, value].map(|text| c_text(text).unwrap_or_default());
        unsafe { lsl_append_child_value(self.0, name.as_ptr(), value.as_ptr()) };
    }
}

/// Never destroyed, since liblsl cannot do that safely.
pub struct ContinuousResolver(lsl_continuous_resolver);

impl ContinuousResolver {
    pub fn new(forget_after: f64) -> Result<Self> {
        created(unsafe { lsl_create_continuous_resolver(forget_after) }).map(Self)
    }

    pub fn results(&self) -> Result<Vec<StreamInfo>> {
        streams(|handles, room| unsafe { lsl_resolver_results(self.0, handles, room) })
    }
}

pub fn resolve_streams(wait_s: f64) -> Result<Vec<StreamInfo>> {
    streams(|handles, room| unsafe { lsl_resolve_all(handles, room, wait_s) })
}

/// `fill` writes up to so many handles, and returns their count.
fn streams(fill: impl FnOnce(*mut lsl_streaminfo, u32) -> i32) -> Result<Vec<StreamInfo>> {
    let mut handles = [std::ptr::null_mut(); 1024];
    let count = checked(fill(handles.as_mut_ptr(), handles.len() as u32))?;
    handles[..count].iter().map(|&handle| created(handle).map(StreamInfo)).collect()
}
