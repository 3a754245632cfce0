//! Outlets and inlets, of numbers and of text.

use super::{Error, Result, StreamInfo, attempt, checked, created};
use lsl_sys::*;
use std::ffi::c_char;

pub struct StreamOutlet {
    handle: lsl_outlet,
    channels: usize,
}

impl StreamOutlet {
    pub fn new(info: &StreamInfo, chunk_size: i32, max_buffered: i32) -> Result<Self> {
        let channels = checked(info.channel_count())?;
        Ok(Self { handle: created(unsafe { lsl_create_outlet(info.0, chunk_size, max_buffered) })?, channels })
    }

    pub fn have_consumers(&self) -> bool {
        unsafe { lsl_have_consumers(self.handle) != 0 }
    }

    /// liblsl reads a value for each channel, however many it is given.
    fn check_width(&self, width: usize) -> Result<()> {
        if width == self.channels { Ok(()) } else { Err(Error::BadArgument) }
    }
}

impl Drop for StreamOutlet {
    fn drop(&mut self) {
        unsafe { lsl_destroy_outlet(self.handle) }
    }
}

pub trait ExPushable<T> {
    fn push_sample_ex(&self, sample: &T, stamp: f64, flush: bool) -> Result<()>;
}

impl ExPushable<Vec<f64>> for StreamOutlet {
    fn push_sample_ex(&self, sample: &Vec<f64>, stamp: f64, flush: bool) -> Result<()> {
        self.check_width(sample.len())?;
        checked(unsafe { lsl_push_sample_dtp(self.handle, sample.as_ptr(), stamp, flush.into()) }).map(drop)
    }
}

impl ExPushable<Vec<&str>> for StreamOutlet {
    fn push_sample_ex(&self, sample: &Vec<&str>, stamp: f64, flush: bool) -> Result<()> {
        self.check_width(sample.len())?;
        let (mut starts, lengths): (Vec<*const c_char>, Vec<u32>) =
            sample.iter().map(|text| (text.as_ptr().cast::<c_char>(), text.len() as u32)).unzip();
        checked(unsafe {
            lsl_push_sample_buftp(self.handle, starts.as_mut_ptr(), lengths.as_ptr(), stamp, flush.into())
        })
        .map(drop)
    }
}

pub struct StreamInlet {
    handle: lsl_inlet,
    channels: usize,
}

impl StreamInlet {
    pub fn new(info: &StreamInfo, max_buffered: i32, max_chunk: i32, recover: bool) -> Result<Self> {
        let channels = checked(info.channel_count())?;
        let handle = created(unsafe { lsl_create_inlet(info.0, max_buffered, max_chunk, recover.into()) })?;
        Ok(Self { handle, channels })
    }

    pub fn info(&self, timeout: f64) -> Result<StreamInfo> {
        created(attempt(|code| unsafe { lsl_get_fullinfo(self.handle, timeout, code) })?).map(StreamInfo)
    }

    pub fn open_stream(&self, timeout: f64) -> Result<()> {
        attempt(|code| unsafe { lsl_open_stream(self.handle, timeout, code) })
    }

    pub fn time_correction(&self, timeout: f64) -> Result<f64> {
        attempt(|code| unsafe { lsl_time_correction(self.handle, timeout, code) })
    }

    pub fn samples_available(&self) -> u32 {
        unsafe { lsl_samples_available(self.handle) }
    }
}

impl Drop for StreamInlet {
    fn drop(&mut self) {
        unsafe { lsl_destroy_inlet(self.handle) }
    }
}

pub trait Pullable<T> {
    /// Returns the sample's stamp, or 0 if none came in time.
    fn pull_sample_buf(&self, sample: &mut Vec<T>, timeout: f64) -> Result<f64>;
}

impl Pullable<f64> for StreamInlet {
    fn pull_sample_buf(&self, sample: &mut Vec<f64>, timeout: f64) -> Result<f64> {
        sample.resize(self.channels, 0.0);
        attempt(|code| unsafe {
            lsl_pull_sample_d(self.handle, sample.as_mut_ptr(), self.channels as i32, timeout, code)
        })
    }
}

impl Pullable<String> for StreamInlet {
    fn pull_sample_buf(&self, sample: &mut Vec<String>, timeout: f64) -> Result<f64> {
        let (mut starts, mut lengths) = (vec![std::ptr::null_mut(); self.channels], vec![0; self.channels]);
        let stamp = attempt(|code| unsafe {
            lsl_pull_sample_buf(
                self.handle,
                starts.as_mut_ptr(),
                lengths.as_mut_ptr(),
                self.channels as i32,
                timeout,
                code,
            )
        })?;
        // liblsl allocates every channel's text, even when there was no sample.
        let take = |(start, length): (*mut c_char, u32)| unsafe {
            let bytes = std::slice::from_raw_parts(created(start)?.cast::<u8>(), length as usize);
            let text = String::from_utf8_lossy(bytes).into_owned();
            lsl_destroy_string(start);
            Ok(text)
        };
        *sample = starts.into_iter().zip(lengths).map(take).collect::<Result<_>>()?;
        Ok(stamp)
    }
}
