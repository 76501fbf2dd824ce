//! Counts the memory that each thread holds, since the evaluator's tables cannot be measured from outside.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;

use mimalloc::MiMalloc;

thread_local! {
    /// Bytes allocated minus bytes freed. Only differences mean something, as threads free each other's memory.
    static HELD: Cell<isize> = const { Cell::new(0) };
}

pub fn held() -> isize {
    HELD.get()
}

/// Runs work whose memory is not the query's own, such as a cache that it happens to fill.
pub fn unmetered<T>(work: impl FnOnce() -> T) -> T {
    let before = HELD.get();
    let result = work();
    HELD.set(before);
    result
}

/// Gives the system back the memory that this thread has freed, and what any thread has left unused.
#[expect(unsafe_code, reason = "mimalloc's wrapper does not offer it")]
pub fn release_freed_memory() {
    // SAFETY: it takes no pointer, and may be called on any thread at any time.
    unsafe { libmimalloc_sys::mi_collect(true) }
}

#[inline]
fn count(bytes: isize) {
    HELD.set(HELD.get().wrapping_add(bytes));
}

/// mimalloc, with a count for each thread.
pub struct MeteredAllocator;

// SAFETY: every call goes to mimalloc unchanged. The count neither allocates nor has a destructor, so it is
// usable for a thread's whole life.
#[expect(unsafe_code, reason = "an allocator cannot be written without it")]
unsafe impl GlobalAlloc for MeteredAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size().cast_signed());
        unsafe { MiMalloc.alloc(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size().cast_signed());
        unsafe { MiMalloc.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-layout.size().cast_signed());
        unsafe { MiMalloc.dealloc(pointer, layout) }
    }

    #[inline]
    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        count(new_size.cast_signed() - layout.size().cast_signed());
        unsafe { MiMalloc.realloc(pointer, layout, new_size) }
    }
}

#[cfg(test)]
mod tests {
    use std::hint::black_box;

    use super::*;

    #[test]
    fn the_count_follows_what_the_thread_holds() {
        let before = held();
        let mut bytes = black_box(vec![0u8; 1000]);
        bytes.reserve_exact(500);
        assert_eq!(held() - before, 1500);
        drop(bytes);
        let _cache = unmetered(|| black_box(vec![1u8; 1000]));
        assert_eq!(held(), before);
    }
}
