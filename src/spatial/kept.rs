//! Values that are worked out when first asked for, and kept while there is room. All buildings share that room.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock, Weak};

use parking_lot::Mutex;

/// About 200,000 triangles with their trees: the rooms of a campus, or the walls of a large building.
const MAX_BYTES: usize = 32 << 20;
/// A question holds two bodies and their materials at once, so this many are kept whatever their size.
const ALWAYS_KEPT: usize = 8;

static SHARED: Mutex<Queue> = Mutex::new(Queue::new(MAX_BYTES));

pub struct Kept<T>(OnceLock<Arc<Slot<T>>>);

struct Slot<T> {
    /// The inner `None` says that there is no such value.
    value: Mutex<Option<Option<Arc<T>>>>,
    was_used: AtomicBool,
}

trait Evictable: Send + Sync {
    /// Drops the value, unless it has been used since the last try.
    fn try_to_evict(&self) -> bool;
}

/// The slots that hold a value, each with its size, from the oldest.
struct Queue {
    slots: VecDeque<(Weak<dyn Evictable>, usize)>,
    bytes: usize,
    max_bytes: usize,
}

impl<T: Send + Sync + 'static> Kept<T> {
    pub fn new() -> Self {
        Self(OnceLock::new())
    }

    /// `make` gives the value with its size in bytes.
    pub fn get(&self, make: impl FnOnce() -> Option<(T, usize)>) -> Option<Arc<T>> {
        self.get_within(&SHARED, make)
    }

    fn get_within(&self, queue: &Mutex<Queue>, make: impl FnOnce() -> Option<(T, usize)>) -> Option<Arc<T>> {
        let slot = self.0.get_or_init(|| Arc::new(Slot { value: Mutex::new(None), was_used: AtomicBool::new(false) }));
        if let Some(value) = slot.value.lock().clone() {
            slot.was_used.store(true, Ordering::Relaxed);
            return value;
        }
        // No lock is held meanwhile, so two queries may now and then make the same value.
        let (value, bytes) = make().unzip();
        let value = value.map(Arc::new);
        let is_first = slot.value.lock().replace(value.clone()).is_none();
        if is_first && let Some(bytes) = bytes {
            queue.lock().add(Arc::<Slot<T>>::downgrade(slot), bytes);
        }
        value
    }
}

impl<T: Send + Sync> Evictable for Slot<T> {
    fn try_to_evict(&self) -> bool {
        if self.was_used.swap(false, Ordering::Relaxed) {
            return false;
        }
        *self.value.lock() = None;
        true
    }
}

impl Queue {
    const fn new(max_bytes: usize) -> Self {
        Self { slots: VecDeque::new(), bytes: 0, max_bytes }
    }

    fn add(&mut self, slot: Weak<dyn Evictable>, bytes: usize) {
        self.slots.push_back((slot, bytes));
        self.bytes += bytes;
        // Two rounds are enough, as the first takes away each slot's excuse.
        for _ in 0..2 * self.slots.len() {
            if self.bytes <= self.max_bytes || self.slots.len() <= ALWAYS_KEPT {
                return;
            }
            let Some((oldest, bytes)) = self.slots.pop_front() else { return };
            if oldest.upgrade().is_none_or(|slot| slot.try_to_evict()) {
                self.bytes -= bytes;
            } else {
                self.slots.push_back((oldest, bytes));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_in_use_stays_and_the_rest_makes_room() {
        let queue = Mutex::new(Queue::new(100));
        let (busy, others) = (Kept::new(), Vec::from_iter((0..1000).map(|_| Kept::new())));
        let mut times_made = 0;
        let mut values = Vec::new();
        for (number, other) in others.iter().enumerate() {
            busy.get_within(&queue, || {
                times_made += 1;
                Some((0, 5))
            });
            values.push(Arc::downgrade(&other.get_within(&queue, || Some((number, 5))).unwrap()));
        }
        assert_eq!(times_made, 1);
        assert_eq!(values.iter().filter(|value| value.strong_count() > 0).count(), 19);
        assert_eq!(others[0].get_within(&queue, || Some((7, 5))).as_deref(), Some(&7));
    }
}
