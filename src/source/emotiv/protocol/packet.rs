//! From a link's packets to encrypted frames. The length of a packet tells its framing.

use super::frame::Wire;
use std::collections::VecDeque;

/// A half waits for its partner through this many other halves.
const PATIENCE: usize = 4;

#[derive(Default)]
pub struct Framer {
    /// The latest halves, oldest first: sequence number, half (1 or 2), one cipher block, two spare bytes.
    halves: VecDeque<[u8; 20]>,
}

impl Framer {
    /// The frames that `packet` completes.
    pub fn push(&mut self, packet: &[u8]) -> Vec<Wire> {
        let frames = match packet.len() {
            20 => return self.pair(packet).into_iter().collect(),
            // Some libraries put a report id before a dongle's report.
            33 if packet[0] == 0 => &packet[1..],
            // The last 20 bytes of 84 are motion.
            32 | 64 | 84 => packet,
            _ => &[],
        };
        frames.as_chunks().0.to_vec()
    }

    fn pair(&mut self, packet: &[u8]) -> Option<Wire> {
        let half: [u8; 20] = packet.try_into().ok().filter(|_| matches!(packet[1], 1 | 2))?;
        let partner = self.halves.iter().rfind(|other| other[..2] == [half[0], 3 - half[1]]).copied();
        if self.halves.len() == PATIENCE {
            self.halves.pop_front();
        }
        self.halves.push_back(half);
        let (first, second) = if half[1] == 1 { (half, partner?) } else { (partner?, half) };
        [&first[2..18], &second[2..18]].concat().try_into().ok()
    }
}
