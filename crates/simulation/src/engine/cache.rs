//! A cache that threads share.

use std::collections::HashMap;
use std::convert::Infallible;
use std::hash::Hash;
use std::sync::{PoisonError, RwLock};

/// A cache is emptied when it holds about this many numbers, which bounds it to about 400 MB.
const MAX_NUMBERS: usize = 50_000_000;

/// Values that are dear to compute, shared between threads. No lock is held while computing.
pub(crate) struct Cache<K, V> {
    entries: RwLock<HashMap<K, V>>,
    capacity: usize,
}

impl<K: Hash + Eq, V: Clone> Cache<K, V> {
    pub(crate) fn new(numbers_per_value: usize) -> Self {
        Self {
            entries: RwLock::default(),
            capacity: MAX_NUMBERS / numbers_per_value,
        }
    }

    pub(crate) fn get_or_compute(&self, key: K, compute: impl FnOnce() -> V) -> V {
        let Ok(value) = self.get_or_try(key, |_| Ok::<_, Infallible>(compute()));
        value
    }

    /// An error is not remembered.
    pub(crate) fn get_or_try<E>(
        &self,
        key: K,
        compute: impl FnOnce(&K) -> Result<V, E>,
    ) -> Result<V, E> {
        if let Some(value) = self.get(&key) {
            return Ok(value);
        }
        let value = compute(&key)?;
        let mut entries = self.entries.write().unwrap_or_else(PoisonError::into_inner);
        if entries.len() >= self.capacity {
            entries.clear();
        }
        entries.insert(key, value.clone());
        Ok(value)
    }

    fn get(&self, key: &K) -> Option<V> {
        let entries = self.entries.read().unwrap_or_else(PoisonError::into_inner);
        entries.get(key).cloned()
    }
}
