//! Gives the memory that a load has used back to the system.

use std::time::{Duration, Instant};

use roomtwin_graph::release_freed_memory;

/// Between loads, this gives back what large queries have left. It costs less than a millisecond.
const INTERVAL: Duration = Duration::from_secs(5);
/// Loads that follow each other this closely use the same memory again, which is quicker than asking for it anew.
const QUIET: Duration = Duration::from_secs(1);

pub struct Memory {
    last_load: Option<Instant>,
    last_release: Instant,
}

impl Memory {
    pub fn new() -> Self {
        Self { last_load: Some(Instant::now()), last_release: Instant::now() }
    }

    pub fn note_load(&mut self) {
        if self.last_load.replace(Instant::now()).is_none() {
            allow_huge_pages(true);
        }
    }

    /// Call it while no load runs. Each thread must give back its own, so `bodies` are the threads that build those.
    pub fn release(&mut self, bodies: &rayon::ThreadPool) {
        let is_due = match self.last_load {
            Some(load) => load.elapsed() >= QUIET,
            None => self.last_release.elapsed() >= INTERVAL,
        };
        if is_due {
            allow_huge_pages(false);
            bodies.spawn_broadcast(|_| release_freed_memory());
            rayon::spawn_broadcast(|_| release_freed_memory());
            release_freed_memory();
            (self.last_load, self.last_release) = (None, Instant::now());
        }
    }
}

/// Huge pages make a load quicker. But at rest the kernel would fill the gaps in them again, with what was given back.
fn allow_huge_pages(is_allowed: bool) {
    if let Err(error) = rustix::thread::disable_transparent_huge_pages(!is_allowed) {
        tracing::debug!("cannot turn huge pages on or off: {error}");
    }
}
