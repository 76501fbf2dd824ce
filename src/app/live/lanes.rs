//! Turns for queries, such that slow ones cannot starve quick ones.
//!
//! Every query starts in the quick lane. When that is full and another waits, one that has had its fair share is
//! stopped, and starts over in the slow lane. There it waits its turn, and is not stopped again.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use roomtwin_graph::Cancel;
use tokio::sync::{AcquireError, OwnedSemaphorePermit, Semaphore};

use crate::timers;

const FAIR_SHARE: Duration = Duration::from_secs(1);
const SLOW_PLACES: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub enum Lane {
    Quick,
    Slow,
}

pub struct Lanes {
    quick_places: usize,
    quick: Arc<Semaphore>,
    slow: Arc<Semaphore>,
    tickets: AtomicU64,
    /// Those in the quick lane, from the oldest.
    stoppable: Mutex<BTreeMap<u64, (Instant, Cancel)>>,
}

/// Stops its query when dropped, which is how a time limit or a client that hangs up takes effect.
pub struct Ticket<'a> {
    lanes: &'a Lanes,
    number: u64,
    pub cancel: Cancel,
}

impl Lanes {
    pub fn new() -> Self {
        let quick_places = std::thread::available_parallelism().map_or(1, usize::from).clamp(2, 8);
        let (quick, slow) = (Semaphore::new(quick_places).into(), Semaphore::new(SLOW_PLACES).into());
        Self { quick_places, quick, slow, tickets: AtomicU64::new(0), stoppable: Mutex::default() }
    }

    pub fn running(&self) -> usize {
        self.quick_places + SLOW_PLACES - self.quick.available_permits() - self.slow.available_permits()
    }

    /// The permit is the place itself, to be held until the query's thread is free.
    pub async fn enter(&self, lane: Lane) -> Result<(OwnedSemaphorePermit, Ticket<'_>), AcquireError> {
        let permit = match lane {
            Lane::Quick => self.quick_place().await?,
            Lane::Slow => self.slow.clone().acquire_owned().await?,
        };
        let (number, cancel) = (self.tickets.fetch_add(1, Ordering::Relaxed), Cancel::default());
        if lane == Lane::Quick {
            self.stoppable.lock().insert(number, (Instant::now(), cancel.clone()));
        }
        Ok((permit, Ticket { lanes: self, number, cancel }))
    }

    async fn quick_place(&self) -> Result<OwnedSemaphorePermit, AcquireError> {
        let mut turn = std::pin::pin!(self.quick.clone().acquire_owned());
        loop {
            match tokio::time::timeout(timers::scaled(FAIR_SHARE) / 20, &mut turn).await {
                Ok(permit) => return permit,
                Err(_) => self.make_room(),
            }
        }
    }

    /// Of those that have had their share, the youngest has least work to lose.
    fn make_room(&self) {
        let mut stoppable = self.stoppable.lock();
        let youngest = stoppable
            .iter()
            .rfind(|(_, (began, _))| began.elapsed() > timers::scaled(FAIR_SHARE))
            .map(|(number, _)| *number);
        if let Some((_, cancel)) = youngest.and_then(|number| stoppable.remove(&number)) {
            cancel.cancel();
        }
    }
}

impl Drop for Ticket<'_> {
    fn drop(&mut self) {
        self.cancel.cancel();
        self.lanes.stoppable.lock().remove(&self.number);
    }
}
