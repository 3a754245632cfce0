//! The end of a session, which any thread may begin and every thread must notice.

use crate::error::Error;
use crate::os::threads::lock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;
use tokio::sync::Notify;

#[derive(Clone, Default)]
pub struct Shutdown(Arc<Shared>);

#[derive(Default)]
struct Shared {
    begun: AtomicBool,
    failure: Mutex<Option<Error>>,
    threads: Condvar,
    main: Notify,
}

impl Shutdown {
    /// Begins the shutdown. The first call's `failure` becomes the program's error.
    pub fn end(&self, failure: Option<Error>) {
        let mut slot = lock(&self.0.failure);
        if !self.0.begun.swap(true, Ordering::SeqCst) {
            *slot = failure;
        }
        self.0.threads.notify_all();
        self.0.main.notify_one();
    }

    pub fn is_running(&self) -> bool {
        !self.0.begun.load(Ordering::SeqCst)
    }

    /// Sleeps, waking early at the end. Returns whether the session is still running.
    pub fn wait(&self, duration: Duration) -> bool {
        if !duration.is_zero() {
            drop(self.0.threads.wait_timeout_while(lock(&self.0.failure), duration, |_| self.is_running()));
        }
        self.is_running()
    }

    /// Waits for [`Self::end`], and takes its failure.
    pub async fn ended(&self) -> Option<Error> {
        self.0.main.notified().await;
        lock(&self.0.failure).take()
    }
}
