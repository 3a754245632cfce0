//! What is known of the board, from its answers: `!ok` or `!stop` for each good line. Pure.

use crate::bridge::report::{Contact, Report};

/// As long as the board itself waits for a line.
const SILENCE_S: f64 = 0.25;
const LONGEST_ANSWER: usize = 8;

#[derive(Default)]
pub struct Board {
    /// The end of the answer that is coming in.
    partial: Vec<u8>,
    /// Once one has answered, nothing that stays silent on this port is driven: it may be another device.
    has_answered: bool,
    is_answering: bool,
    unanswered_since: Option<f64>,
    is_stopped: bool,
    /// A press that began and ended between two reports.
    was_stopped: bool,
    arrivals: u64,
}

impl Board {
    pub fn note_line(&mut self, now: f64) {
        self.unanswered_since.get_or_insert(now);
    }

    pub fn note_replug(&mut self) {
        *self = Self { has_answered: self.has_answered, arrivals: self.arrivals + 1, ..Self::default() };
    }

    /// Other text is ignored, since a sketch of someone's own may print what it likes.
    pub fn hear(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            if byte == b'!' || self.partial.len() >= LONGEST_ANSWER {
                self.partial.clear();
            }
            self.partial.push(byte);
            self.is_stopped = match self.partial.as_slice() {
                b"!ok\n" | b"!ok\r\n" => false,
                b"!stop\n" | b"!stop\r\n" => true,
                _ => continue,
            };
            self.was_stopped |= self.is_stopped;
            self.arrivals += u64::from(!self.is_answering);
            (self.has_answered, self.is_answering, self.unanswered_since) = (true, true, None);
        }
    }

    pub fn report(&mut self, port: &str, now: f64) -> Report {
        self.is_answering &= self.unanswered_since.is_none_or(|since| now - since < SILENCE_S);
        let (state, news) = match (self.is_answering, self.has_answered) {
            (true, _) => (Contact::Connected, "answers."),
            (false, true) => (Contact::Lost, "has stopped answering. Check its cable and its power."),
            (false, false) => {
                (Contact::Unconfirmed, "has not answered. With the first release's sketch it never does.")
            }
        };
        let stop_button = std::mem::take(&mut self.was_stopped) || (self.is_stopped && self.is_answering);
        Report { stop_button, arrivals: self.arrivals, ..Report::new(state, &format!("The board on {port} {news}")) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_answer_confirms_and_only_a_board_that_has_answered_can_be_lost() {
        let mut board = Board::default();
        board.note_line(0.0);
        board.hear(b"$+000,+000*00\nok\n!o k\n!okay\n\xff\0");
        assert_eq!(board.report("", 9.0).state, Contact::Unconfirmed);
        b"noise!ok\n".chunks(2).for_each(|piece| board.hear(piece));
        board.note_line(10.0);
        assert_eq!([10.2, 10.3].map(|now| board.report("", now).state), [Contact::Connected, Contact::Lost]);
        board.note_replug();
        assert_eq!(board.report("", 11.0).state, Contact::Lost);
    }

    #[test]
    fn a_press_is_reported_even_if_it_is_over_by_then() {
        let mut board = Board::default();
        board.hear(b"!ok\n!stop\r\n!ok\n");
        assert_eq!([0.0, 0.1].map(|now| board.report("", now).stop_button), [true, false]);
    }
}
