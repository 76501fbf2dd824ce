//! Builds the elements' true bodies behind the rooms, on threads of its own so that no reload queues behind it.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};

use crate::folder::{Assembly, GEOMETRY_STACK_BYTES, contained};

/// An assembly, and the same with its bodies.
type Finished = (Arc<Assembly>, Assembly);

/// Works on one assembly at a time.
pub struct BodyWorker {
    pool: rayon::ThreadPool,
    results: (Sender<Finished>, Receiver<Finished>),
    wake: SyncSender<()>,
    busy: bool,
}

impl BodyWorker {
    pub fn new(wake: SyncSender<()>) -> Result<Self, rayon::ThreadPoolBuildError> {
        let pool = rayon::ThreadPoolBuilder::new().stack_size(GEOMETRY_STACK_BYTES).thread_name(|_| "bodies".into());
        Ok(Self { pool: pool.build()?, results: mpsc::channel(), wake, busy: false })
    }

    /// Starts on an assembly, unless it is busy.
    pub fn offer(&mut self, building: &str, assembly: &Arc<Assembly>) {
        if std::mem::replace(&mut self.busy, true) {
            return;
        }
        let (name, assembly) = (building.to_owned(), assembly.clone());
        let (results, wake) = (self.results.0.clone(), self.wake.clone());
        self.pool.spawn(move || {
            let finished = contained(&name, || Ok(assembly.with_bodies()))
                .unwrap_or_else(|refusal| assembly.without_bodies(&refusal));
            // Either fails only when the daemon is stopping, or is about to wake anyway.
            let _ = results.send((assembly, finished));
            let _ = wake.try_send(());
        });
    }

    /// Its threads, while they have nothing to do.
    pub fn idle_threads(&self) -> Option<&rayon::ThreadPool> {
        (!self.busy).then_some(&self.pool)
    }

    pub fn collect(&mut self) -> Option<Finished> {
        self.results.1.try_recv().ok().inspect(|_| self.busy = false)
    }
}
