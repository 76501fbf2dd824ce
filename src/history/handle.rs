//! The history as the daemon sees it.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use jiff::Timestamp;
use parking_lot::Mutex;
use roomtwin_core::statistic::Statistic;
use roomtwin_sensors::{Batch, Period, Saved, Value};

use super::aggregate::Steps;
use super::checker::{self, Damage};
use super::influx::Sender;
use super::queue::Queue;
use super::settings::bytes;
use super::shared::Shared;
use super::store::{Cursor, FILE_NAME, Limits, Piece, Readers, Reserve};
use super::writer::{self, Writer};
use super::{Aggregate, Clock, Done, Entry, HistoryError, Influx, InfluxStatus, Settings, Status, measure, query};

/// Writing never blocks. Queries do, and run beside the writer.
pub struct History {
    shared: Arc<Shared>,
    max_age: Period,
    /// The checker and the writer, which are waited for in this order.
    threads: Mutex<Vec<JoinHandle<()>>>,
}

impl History {
    /// Opens or creates the database in the state folder, and gives what the point table has saved in it.
    ///
    /// Only a newer format is an error. With any other fault the daemon can go on, and the writer tries again.
    pub fn open(state_dir: &Path, settings: Settings, influx: Option<Influx>) -> Result<(Self, Saved), HistoryError> {
        let path = state_dir.join(FILE_NAME);
        let (readers, reserve) = (Readers::new(&path), Reserve::default());
        let mut status = Status { influxdb: influx.as_ref().map(|_| InfluxStatus::default()), ..Status::default() };
        let start = writer::read_or_rescue(&path, &readers, &reserve, &mut status)?;
        let newest_last_value = start.saved.last_values.iter().map(|(_, reading)| reading.time).max();
        *readers.tail.write() = start.tail;
        let shared = Arc::new(Shared {
            path,
            queue: Queue::default(),
            readers,
            reserve,
            outbox: Cursor::default(),
            clock: Clock::new(start.clock.as_deref(), newest_last_value),
            damage: Damage::default(),
            status: Mutex::new(status),
        });
        let limits = Limits {
            age: settings.max_age,
            summary_age: settings.summary_max_age,
            bytes: bytes(settings.max_size_mb),
            outbox_bytes: influx.as_ref().map(|influx| bytes(influx.settings.max_outbox_mb)),
        };
        let sender = influx.map(|influx| Sender::new(influx, shared.clone())).transpose()?;
        let (writer, checked) = (Writer::open(shared.clone(), limits), shared.clone());
        let history = Self { shared, max_age: settings.max_age, threads: Mutex::default() };
        history.threads.lock().push(spawn("history-check", move || checker::run(&checked))?);
        history.threads.lock().push(spawn("history", move || writer.run())?);
        // It is never waited for: a request that is cut off is sent again after the next start.
        if let Some(sender) = sender {
            spawn("influxdb", move || sender.run())?;
        }
        Ok((history, start.saved))
    }

    pub fn clock(&self) -> &Clock {
        &self.shared.clock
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
        let range = self.within_max_age(query::microseconds(&range));
        self.noting_damage(query::readings(&self.shared.readers, point, range, limit))
    }

    /// One entry for each step that has readings. Steps count from 1970; without `every` the range is one step.
    pub fn aggregate(
        &self,
        point: &str,
        range: RangeInclusive<Timestamp>,
        every: Option<Period>,
        aggregate: Aggregate,
    ) -> Result<Vec<Entry>, HistoryError> {
        let steps = Steps::new(aggregate, every, *range.start());
        let mut range = query::microseconds(&range);
        if !steps.takes_summaries() {
            range = self.within_max_age(range);
        }
        self.noting_damage(query::aggregate(&self.shared.readers, point, range, steps))
    }

    /// One value for each period from a border up to, but without, the next. A reading holds for `hold` at most.
    pub fn measure(
        &self,
        point: &str,
        statistic: Statistic,
        borders: &[Timestamp],
        hold: Period,
    ) -> Result<Vec<Option<f64>>, HistoryError> {
        let borders: Vec<i64> = borders.iter().map(|border| border.as_microsecond()).collect();
        let now = self.clock().now().as_microsecond();
        self.noting_damage(measure::measure(&self.shared.readers, point, statistic, &borders, hold.microseconds(), now))
    }

    /// The reading that held at a time. Within a summary, and in the future, that is not known.
    pub fn value_at(&self, point: &str, time: Timestamp, hold: Period) -> Result<Option<Value>, HistoryError> {
        if time > self.clock().now() {
            return Ok(None);
        }
        let time = time.as_microsecond();
        let last = measure::last_until(&self.shared.readers, point, time, hold.microseconds());
        Ok(match self.noting_damage(last)? {
            Some(Piece::Row(row)) => Some(row.value),
            Some(Piece::Summary(summary)) if summary.last_time <= time && summary.numbers == summary.count => {
                Some(Value::Number(summary.last))
            }
            _ => None,
        })
    }

    pub fn status(&self) -> Status {
        let (waiting, dropped) = self.shared.queue.counts();
        Status { waiting, dropped, ..self.shared.status.lock().clone() }
    }

    /// Commits what waits, and stops the threads.
    pub fn close(&self) {
        self.shared.outbox.close();
        self.shared.damage.close();
        self.shared.queue.close();
        for handle in std::mem::take(&mut *self.threads.lock()) {
            if handle.thread().id() != thread::current().id() {
                let _ = handle.join();
            }
        }
    }

    /// Tells the writer if a query has run into damage.
    fn noting_damage<T>(&self, result: Result<T, HistoryError>) -> Result<T, HistoryError> {
        if let Err(error) = &result {
            self.shared.damage.note(error);
        }
        result
    }

    /// A block is deleted when its last reading is too old. Its earlier ones are left out until then.
    fn within_max_age(&self, (from, to): (i64, i64)) -> (i64, i64) {
        (from.max(self.shared.clock.certainly_older_than(self.max_age)), to)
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
