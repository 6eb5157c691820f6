//! Keeping what was prepared for a window's length, since the next epochs are usually as long.

use std::sync::{Arc, Mutex, PoisonError};

/// The values for the `COUNT` windows that were prepared last.
#[derive(Debug)]
pub struct Latest<T, const COUNT: usize = 1>(Mutex<Vec<(usize, Arc<T>)>>);

impl<T, const COUNT: usize> Latest<T, COUNT> {
    pub fn empty() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    pub fn get(&self, window: usize) -> Option<Arc<T>> {
        let kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        kept.iter().find(|(length, _)| *length == window).map(|(_, value)| Arc::clone(value))
    }

    pub fn keep(&self, window: usize, value: Arc<T>) -> Arc<T> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        kept.truncate(COUNT - 1);
        kept.insert(0, (window, Arc::clone(&value)));
        value
    }
}
