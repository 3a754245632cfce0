//! Lines such as `$+030,+000*91`: linear and angular in per cent, and a CRC-8 of what is between `$` and `*`.

use crate::bridge::Speeds;

pub fn line(percent: Speeds) -> String {
    // Towards zero, so that no limit is exceeded.
    let body = format!("{:+04},{:+04}", percent[0] as i32, percent[1] as i32);
    format!("${body}*{:02X}\n", crc8(body.as_bytes()))
}

/// CRC-8/SMBUS: polynomial 0x07, starting from 0.
fn crc8(bytes: &[u8]) -> u8 {
    let shift = |crc: u8, _| if crc & 0x80 == 0 { crc << 1 } else { crc << 1 ^ 0x07 };
    bytes.iter().fold(0, |crc, byte| (0..8).fold(crc ^ byte, shift))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_checksum_has_the_standard_check_value_and_lines_have_one_length() {
        assert_eq!(crc8(b"123456789"), 0xF4);
        assert_eq!(line([30.0, 0.0]), "$+030,+000*91\n");
        assert!(line([100.0, -7.5]).starts_with("$+100,-007*"));
        assert!(line([-0.0, 0.0]).starts_with("$+000,+000*"));
    }
}
