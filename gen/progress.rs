//! A caller's progress callback, stepped from several threads.

use std::sync::{Mutex, PoisonError};

pub struct Counter<F> {
    done: Mutex<usize>,
    total: usize,
    report: F,
}

impl<F: Fn(usize, usize)> Counter<F> {
    pub fn new(total: usize, report: F) -> Self {
        report(0, total);
        Self { done: Mutex::new(0), total, report }
    }

    pub fn step(&self) {
        // Held across the call, so that the count never goes back.
        let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
        *done += 1;
        (self.report)(*done, self.total);
    }
}
