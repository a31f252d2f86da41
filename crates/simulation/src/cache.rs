//! A cache that threads share.

use std::collections::HashMap;
use std::sync::{PoisonError, RwLock};

/// A cache is emptied when it holds about this many numbers, which bounds its memory.
const MAX_NUMBERS: usize = 50_000_000;

/// Values that are dear to compute, shared between threads. No lock is held while computing.
pub(crate) struct Cache<K, V> {
    entries: RwLock<HashMap<K, V>>,
    capacity: usize,
}

impl<K: std::hash::Hash + Eq, V: Clone> Cache<K, V> {
    /// For values of about this many numbers each.
    pub(crate) fn new(numbers: usize) -> Self {
        Self {
            entries: RwLock::default(),
            capacity: MAX_NUMBERS / numbers,
        }
    }

    pub(crate) fn get<E>(&self, key: K, compute: impl FnOnce(&K) -> Result<V, E>) -> Result<V, E> {
        if let Some(value) = self
            .entries
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&key)
        {
            return Ok(value.clone());
        }
        let value = compute(&key)?;
        let mut entries = self.entries.write().unwrap_or_else(PoisonError::into_inner);
        if entries.len() >= self.capacity {
            entries.clear();
        }
        entries.insert(key, value.clone());
        Ok(value)
    }
}
