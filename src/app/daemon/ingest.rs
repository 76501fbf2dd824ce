//! The thread that turns messages into readings. A message is acknowledged only once its readings are on disk.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use roomtwin_sensors::Batch;

use crate::live::Live;
use crate::mqtt::{Message, Receipt};

/// The most messages under one hold of the table's lock, which queries wait for.
const RUN: usize = 256;
const TICK: Duration = Duration::from_millis(250);

/// How the thread and its supervisor talk.
#[derive(Default)]
pub struct IngestState {
    /// Counts the rounds of the loop, so that the watchdog can tell when it hangs.
    pub rounds: AtomicU64,
    /// Some messages were neither stored nor acknowledged, and must be asked for again.
    pub needs_redelivery: AtomicBool,
    pub stop: AtomicBool,
}

pub fn run(live: &Live, ingest_state: &Arc<IngestState>) {
    let (mut messages, mut ticked) = (Vec::new(), Instant::now());
    loop {
        let last = ingest_state.stop.load(Ordering::Acquire);
        live.mqtt.inbox.take(&mut messages, if last { Duration::ZERO } else { TICK });
        for run in messages.chunk_by_mut(|a, b| a.preview == b.preview).flat_map(|alike| alike.chunks_mut(RUN)) {
            live.history.wait_for_room();
            take_in(live, ingest_state, run);
        }
        messages.clear();
        if ticked.elapsed() >= TICK {
            live.change_table(|table| {
                live.check_clock(table);
                table.tick(live.now());
            });
            ticked = Instant::now();
        }
        ingest_state.rounds.fetch_add(1, Ordering::Relaxed);
        if last {
            return;
        }
    }
}

fn take_in(live: &Live, ingest_state: &Arc<IngestState>, run: &mut [Message]) {
    let served = &live.config.load().buildings;
    let ours =
        |message: &&Message| served.is_empty() || !live.mqtt.topics.names_other_building(message.topic(), served);
    let mut table = live.table.lock();
    live.check_clock(&mut table);
    let filters = table.filters();
    for message in run.iter().filter(ours) {
        table.ingest(message.topic(), message.payload(), message.retained(), live.now());
    }
    if !Arc::ptr_eq(&filters, &table.filters()) {
        live.mqtt.subscribe(table.filters(), live.in_service().scanned);
    }
    let mut batch = table.take_batch();
    if run.iter().any(|message| message.preview) {
        batch = Batch { records: Vec::new(), ..batch };
    }
    let receipts: Vec<Receipt> = run.iter_mut().filter_map(|message| message.receipt.take()).collect();
    // Still under the lock, so that batches are stored in the order in which the table made them.
    if !receipts.is_empty() {
        let ingest_state = ingest_state.clone();
        let done = move |stored| match stored {
            true => receipts.into_iter().for_each(Receipt::acknowledge),
            false => ingest_state.needs_redelivery.store(true, Ordering::Release),
        };
        live.history.write(batch, Some(Box::new(done)));
    } else if !batch.is_empty() {
        live.history.write(batch, None);
    }
}
