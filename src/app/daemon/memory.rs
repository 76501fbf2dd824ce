//! Between loads, packs what is not in use and gives the freed memory back to the system.

use std::sync::Arc;
use std::time::{Duration, Instant};

use roomtwin_graph::release_freed_memory;

use crate::live::Live;
use crate::timers;

const INTERVAL: Duration = Duration::from_secs(3);
/// Loads that follow each other this closely use the same memory again, which is quicker than asking for it anew.
const QUIET: Duration = Duration::from_secs(1);
/// A page that loads a building has asked for all that it needs within this time.
const PACK_AFTER: Duration = Duration::from_secs(3);
/// Longer than the pauses of a person who writes spatial queries, or of a standing query.
const SHAPES_KEPT: Duration = Duration::from_secs(600);

pub struct Memory {
    next_release: Instant,
    shapes_checked: Instant,
}

impl Memory {
    pub fn new() -> Self {
        Self { next_release: Instant::now() + QUIET, shapes_checked: Instant::now() }
    }

    pub fn note_load(&mut self) {
        self.next_release = Instant::now() + timers::scaled(QUIET);
    }

    /// Call it while no load runs. `bodies` are the threads that build those: they do the packing, so that no reload waits.
    pub fn release(&mut self, live: Arc<Live>, bodies: &rayon::ThreadPool) {
        if Instant::now() < self.next_release {
            return;
        }
        self.next_release = Instant::now() + timers::scaled(INTERVAL);
        let checks_shapes = self.shapes_checked.elapsed() >= timers::scaled(SHAPES_KEPT);
        if checks_shapes {
            self.shapes_checked = Instant::now();
        }
        // Each thread must give back its own memory.
        bodies.spawn_broadcast(move |thread| {
            if thread.index() == 0 {
                live.mqtt.outputs.pack_if_idle_for(timers::scaled(PACK_AFTER));
                for (_, assembly) in live.in_service().assemblies() {
                    assembly.pack_if_idle_for(timers::scaled(PACK_AFTER));
                    if checks_shapes {
                        assembly.graph.release_unused_shapes();
                    }
                }
            }
            release_freed_memory();
        });
        rayon::spawn_broadcast(|_| release_freed_memory());
        release_freed_memory();
    }
}

/// With huge pages, the daemon would hold a third more at rest. Call it before any thread starts.
pub fn avoid_huge_pages() {
    // Where it fails, there are none.
    let _ = rustix::thread::disable_transparent_huge_pages(true);
}
