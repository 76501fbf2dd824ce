//! The history as the daemon sees it.

use std::ops::{ControlFlow, RangeInclusive};
use std::path::Path;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use jiff::Timestamp;
use parking_lot::Mutex;
use roomtwin_sensors::{Batch, Period, Saved};

use super::aggregate::Steps;
use super::influx::Sender;
use super::queue::Queue;
use super::settings::bytes;
use super::shared::Shared;
use super::store::{self, Cursor, FILE_NAME, Limits, Readers};
use super::writer::Writer;
use super::{Aggregate, Done, Entry, HistoryError, Influx, InfluxStatus, Settings, Status};

/// Writing never blocks. Queries do, and run beside the writer.
pub struct History {
    shared: Arc<Shared>,
    writer: Mutex<Option<JoinHandle<()>>>,
}

impl History {
    /// Opens or creates the database in the state folder, and gives what the point table has saved in it.
    pub fn open(state_dir: &Path, settings: Settings, influx: Option<Influx>) -> Result<(Self, Saved), HistoryError> {
        let path = state_dir.join(FILE_NAME);
        let status =
            Mutex::new(Status { influxdb: influx.as_ref().map(|_| InfluxStatus::default()), ..Status::default() });
        let shared = Arc::new(Shared {
            readers: Readers::new(&path),
            path,
            queue: Queue::default(),
            outbox: Cursor::default(),
            status,
        });
        let limits = Limits {
            age: settings.max_age,
            bytes: bytes(settings.max_size_mb),
            outbox_bytes: influx.as_ref().map(|influx| bytes(influx.settings.max_outbox_mb)),
        };
        let sender = influx.map(|influx| Sender::new(influx, shared.clone())).transpose()?;
        let (writer, saved) = Writer::open(shared.clone(), limits)?;
        let history = Self { shared, writer: Mutex::new(Some(spawn("history", move || writer.run())?)) };
        // It is never waited for: a request that is cut off is sent again after the next start.
        sender.map(|sender| spawn("influxdb", move || sender.run())).transpose()?;
        Ok((history, saved))
    }

    /// Queues a batch. With `done` it is committed at once, and `done(true)` follows on the writer's thread, in order.
    ///
    /// `done(false)` means that it was not stored: the queue is full, or the history closed while writing failed.
    pub fn write(&self, batch: Batch, done: Option<Done>) {
        self.shared.queue.push(batch, done);
    }

    /// Waits until queries see all that was written, unless writing fails.
    pub fn flush(&self) {
        self.shared.queue.flush();
    }

    /// Waits while the disk works but is far behind.
    pub fn wait_for_room(&self) {
        self.shared.queue.wait_for_room();
    }

    /// The first `limit` readings of a point in a range, oldest first.
    pub fn readings(
        &self,
        point: &str,
        range: RangeInclusive<Timestamp>,
        limit: usize,
    ) -> Result<Vec<Entry>, HistoryError> {
        let mut entries = Vec::new();
        self.scan(point, &range, |entry| {
            if entries.len() == limit {
                return ControlFlow::Break(());
            }
            entries.push(entry);
            ControlFlow::Continue(())
        })?;
        Ok(entries)
    }

    /// One entry for each step that has readings. Steps count from 1970; without `every` the range is one step.
    pub fn aggregate(
        &self,
        point: &str,
        range: RangeInclusive<Timestamp>,
        every: Option<Period>,
        aggregate: Aggregate,
    ) -> Result<Vec<Entry>, HistoryError> {
        let mut steps = Steps::new(aggregate);
        self.scan(point, &range, |Entry { time, value }| {
            let start =
                every.map(|every| time.as_microsecond() - time.as_microsecond().rem_euclid(every.microseconds()));
            steps.add(start.and_then(|start| Timestamp::from_microsecond(start).ok()).unwrap_or(*range.start()), value);
            if steps.is_overfull() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        if steps.is_overfull() { Err(HistoryError::TooManySteps) } else { Ok(steps.into_entries()) }
    }

    pub fn status(&self) -> Status {
        let (waiting, dropped) = self.shared.queue.counts();
        Status { waiting, dropped, ..self.shared.status.lock().clone() }
    }

    /// Commits what waits, and stops the threads.
    pub fn close(&self) {
        self.shared.outbox.close();
        self.shared.queue.close();
        if let Some(writer) = self.writer.lock().take().filter(|writer| writer.thread().id() != thread::current().id())
        {
            let _ = writer.join();
        }
    }

    fn scan(
        &self,
        point: &str,
        range: &RangeInclusive<Timestamp>,
        visit: impl FnMut(Entry) -> ControlFlow<()>,
    ) -> Result<(), HistoryError> {
        self.shared.readers.with(|connection| store::scan(connection, point, range, visit))
    }
}

impl Drop for History {
    fn drop(&mut self) {
        self.close();
    }
}

fn spawn(name: &str, task: impl FnOnce() + Send + 'static) -> Result<JoinHandle<()>, HistoryError> {
    thread::Builder::new().name(name.to_owned()).spawn(task).map_err(HistoryError::Thread)
}
