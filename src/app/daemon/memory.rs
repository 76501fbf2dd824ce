//! Gives the memory that a load has used back to the system.

use std::time::{Duration, Instant};

use roomtwin_graph::release_freed_memory;

/// Between loads, this gives back what large queries have left.
const INTERVAL: Duration = Duration::from_secs(5);
/// Loads that follow each other this closely use the same memory again, which is quicker than asking for it anew.
const QUIET: Duration = Duration::from_secs(1);

pub struct Memory {
    next_release: Instant,
}

impl Memory {
    pub fn new() -> Self {
        Self { next_release: Instant::now() + QUIET }
    }

    pub fn note_load(&mut self) {
        self.next_release = Instant::now() + QUIET;
    }

    /// Call it while no load runs. Each thread must give back its own, so `bodies` are the threads that build those.
    pub fn release(&mut self, bodies: &rayon::ThreadPool) {
        if Instant::now() >= self.next_release {
            bodies.spawn_broadcast(|_| release_freed_memory());
            rayon::spawn_broadcast(|_| release_freed_memory());
            release_freed_memory();
            self.next_release = Instant::now() + INTERVAL;
        }
    }
}

/// With huge pages, the daemon would hold a third more at rest. Call it before any thread starts.
pub fn avoid_huge_pages() {
    // Where it fails, there are none.
    let _ = rustix::thread::disable_transparent_huge_pages(true);
}
