//! Logs go to standard error through a queue, so that a full pipe cannot stall a session.

use crossbeam_channel::Sender;
use std::io::{self, Write};
use std::time::Duration;

const QUEUE: usize = 1024;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum LogFormat {
    Text,
    Json,
}

enum Item {
    Line(Vec<u8>),
    /// Answered by being dropped, once all before it is written.
    Flush {
        _done: Sender<()>,
    },
}

#[derive(Clone)]
pub struct Log {
    queue: Sender<Item>,
    format: LogFormat,
}

impl Write for Log {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let _ = self.queue.try_send(Item::Line(line.to_vec()));
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Log {
    pub fn start(format: LogFormat) -> Self {
        let (queue, items) = crossbeam_channel::bounded(QUEUE);
        std::thread::spawn(move || {
            for item in items {
                if let Item::Line(line) = item {
                    let _ = io::stderr().write_all(&line);
                }
            }
        });
        let log = Self { queue, format };
        let writer = log.clone();
        let subscriber = tracing_subscriber::fmt().with_writer(move || writer.clone()).with_target(false);
        match format {
            LogFormat::Text => subscriber.init(),
            LogFormat::Json => subscriber.json().flatten_event(true).init(),
        }
        log
    }

    /// The error that ends the program.
    pub fn report(&self, error: &crate::Error) {
        match self.format {
            LogFormat::Text => drop(self.queue.try_send(Item::Line(format!("error: {error}\n").into()))),
            LogFormat::Json => tracing::error!("{error}"),
        }
    }

    /// Waits a moment for what is queued.
    pub fn finish(self) {
        let (_done, written) = crossbeam_channel::bounded(0);
        if self.queue.try_send(Item::Flush { _done }).is_ok() {
            let _ = written.recv_timeout(Duration::from_secs(1));
        }
    }
}
