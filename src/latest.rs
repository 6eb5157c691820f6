//! Keeping what was prepared for one window's length, since the next epoch is usually as long.

use std::sync::{Arc, Mutex, PoisonError};

/// The value for the window that was asked for last.
#[derive(Debug)]
pub struct Latest<T>(Mutex<Option<(usize, Arc<T>)>>);

impl<T> Latest<T> {
    pub fn empty() -> Self {
        Self(Mutex::new(None))
    }

    pub fn get(&self, window: usize) -> Option<Arc<T>> {
        let kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        kept.as_ref().filter(|(length, _)| *length == window).map(|(_, value)| Arc::clone(value))
    }

    pub fn keep(&self, window: usize, value: Arc<T>) -> Arc<T> {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some((window, Arc::clone(&value)));
        value
    }
}
