//! The last few results of a costly function.

use std::sync::{Mutex, PoisonError};

use crate::error::Result;

/// Holds at most `ROOM` values, most recently used first.
pub struct Cache<K, V, const ROOM: usize>(Mutex<Vec<(K, V)>>);

impl<K, V, const ROOM: usize> Default for Cache<K, V, ROOM> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: PartialEq, V: Clone, const ROOM: usize> Cache<K, V, ROOM> {
    /// The value for `key`, which is made if it is not held. No lock is held meanwhile.
    pub fn get(&self, key: K, make: impl FnOnce() -> Result<V>) -> Result<V> {
        let entries = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let held = entries().extract_if(.., |entry| entry.0 == key).next();
        let value = held.map_or_else(make, |entry| Ok(entry.1))?;
        let mut entries = entries();
        entries.truncate(ROOM - 1);
        entries.insert(0, (key, value.clone()));
        Ok(value)
    }
}
