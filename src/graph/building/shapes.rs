//! The shapes of a building, which are made ready when a query first asks about them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use roomtwin_core::geometry::PlacedMesh;
use roomtwin_core::twin::Twin;
use roomtwin_export::ground_height;
use roomtwin_spatial::{Routes, SpatialIndex};

/// Gives the twin and the true body of each of its elements, the same each time.
pub type ShapeSource = Box<dyn Fn() -> (Arc<Twin>, Vec<Option<PlacedMesh>>) + Send + Sync>;

pub struct Shapes {
    /// None until the elements have their bodies.
    source: Option<ShapeSource>,
    index: Mutex<Option<Arc<SpatialIndex>>>,
    was_used: AtomicBool,
    routes: OnceLock<Routes>,
}

impl Shapes {
    pub fn of_rooms(twin: &Twin) -> Self {
        let index = Mutex::new(Some(Arc::new(SpatialIndex::new(twin, &[]))));
        Self { source: None, index, was_used: AtomicBool::new(false), routes: OnceLock::new() }
    }

    pub fn new(source: ShapeSource) -> Self {
        Self {
            source: Some(source),
            index: Mutex::default(),
            was_used: AtomicBool::new(false),
            routes: OnceLock::new(),
        }
    }

    pub fn index(&self) -> Arc<SpatialIndex> {
        self.was_used.store(true, Ordering::Relaxed);
        let make = || {
            let (twin, bodies) = self.source.as_ref().map(|source| source()).unwrap_or_default();
            Arc::new(SpatialIndex::new(&twin, &bodies))
        };
        self.index.lock().get_or_insert_with(make).clone()
    }

    pub fn routes(&self) -> Option<&Routes> {
        let source = self.source.as_ref()?;
        Some(self.routes.get_or_init(|| {
            let (twin, bodies) = source();
            Routes::new(&twin, &bodies, ground_height(&twin))
        }))
    }

    /// Drops the index, unless it was asked for since the last call.
    pub fn release_if_unused(&self) {
        if self.source.is_some() && !self.was_used.swap(false, Ordering::Relaxed) {
            *self.index.lock() = None;
        }
    }
}
