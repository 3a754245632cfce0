//! The kinds of number in binary files.

/// How a value is stored; always little-endian.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Number {
    I8,
    U8,
    I16,
    U16,
    I24,
    I32,
    U32,
    I64,
    F32,
    F64,
}

impl Number {
    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I24 => 3,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::F64 => 8,
        }
    }

    /// The value at `index` in an array of them.
    #[inline(always)]
    pub fn at(self, bytes: &[u8], index: usize) -> f64 {
        match self {
            Self::I8 => (bytes[index] as i8).into(),
            Self::U8 => bytes[index].into(),
            Self::I16 => i16::from_le_bytes(bytes.as_chunks().0[index]).into(),
            Self::U16 => u16::from_le_bytes(bytes.as_chunks().0[index]).into(),
            Self::I24 => {
                let [low, middle, high] = bytes.as_chunks().0[index];
                (i32::from_le_bytes([0, low, middle, high]) >> 8).into()
            }
            Self::I32 => i32::from_le_bytes(bytes.as_chunks().0[index]).into(),
            Self::U32 => u32::from_le_bytes(bytes.as_chunks().0[index]).into(),
            Self::I64 => i64::from_le_bytes(bytes.as_chunks().0[index]) as f64,
            Self::F32 => f32::from_le_bytes(bytes.as_chunks().0[index]).into(),
            Self::F64 => f64::from_le_bytes(bytes.as_chunks().0[index]),
        }
    }
}
