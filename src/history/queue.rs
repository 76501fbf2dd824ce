//! The batches that wait for the writer.

use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};
use roomtwin_sensors::Batch;

/// About 70 MB.
const MAX_WEIGHT: usize = 1_000_000;
/// Batches that no one waits for are gathered for this long, since each commit wears the disk.
const GATHER_TIME: Duration = Duration::from_secs(1);
/// With this many readings a commit is large enough, and the rest of that time is not waited out.
const ENOUGH_READINGS: usize = 20_000;
/// What follows so large a commit is the rest of a backlog, which need not wait for more.
const BACKLOG_READINGS: usize = ENOUGH_READINGS / 2;
const BACKLOG_GATHER_TIME: Duration = Duration::from_millis(150);
/// A query waits no longer for the readings that came before it.
const FLUSH_DEADLINE: Duration = Duration::from_secs(5);
/// A disk that takes longer over one commit counts as hung.
const LONGEST_COMMIT: Duration = Duration::from_secs(30);
/// A smaller batch is joined to the one before it, since a batch of one reading takes five times its memory.
const SMALL_BATCH_READINGS: usize = 100;

/// Is told whether a batch was committed.
pub type Done = Box<dyn FnOnce(bool) + Send>;

#[derive(Default)]
pub struct Work {
    pub batches: Vec<Batch>,
    pub dones: Vec<Done>,
    pub readings: usize,
    /// Readings, changes and callbacks.
    weight: usize,
    /// The number of the last push in it.
    last_push: u64,
}

#[derive(Default)]
pub struct Queue {
    state: Mutex<State>,
    for_writer: Condvar,
    for_flushers: Condvar,
}

#[derive(Default)]
struct State {
    work: Work,
    /// When the work must be taken.
    due: Option<Instant>,
    is_in_backlog: bool,
    /// These two include what the writer has taken and not yet committed.
    weight: usize,
    readings: usize,
    dropped: u64,
    pushes: u64,
    committed_pushes: u64,
    is_failing: bool,
    is_hung: bool,
    is_closed: bool,
}

impl Queue {
    /// A full queue drops the readings, but keeps the changes for as long again: they are few and do not come twice.
    pub fn push(&self, mut batch: Batch, mut done: Option<Done>) {
        let mut state = self.state.lock();
        let mut refused = None;
        if state.weight >= MAX_WEIGHT || state.is_closed {
            state.dropped += std::mem::take(&mut batch.records).len() as u64;
            if state.weight >= 2 * MAX_WEIGHT {
                batch.changes.clear();
            }
            refused = done.take();
        }
        if !batch.is_empty() || done.is_some() {
            let is_urgent = done.is_some() || state.work.readings >= ENOUGH_READINGS;
            let due = Instant::now() + if is_urgent { Duration::ZERO } else { state.gather_time() };
            state.add(batch, done);
            self.make_due_by(&mut state, due);
        }
        drop(state);
        if let Some(done) = refused {
            done(false);
        }
    }

    /// Moves what is due into `work`, waiting at most `timeout`. Tells whether the queue is still open.
    pub fn take(&self, work: &mut Work, timeout: Duration) -> bool {
        let deadline = Instant::now() + timeout;
        let mut state = self.state.lock();
        loop {
            let until = match state.due {
                Some(due) if !state.is_failing => due.min(deadline),
                _ => deadline,
            };
            if state.is_closed || Instant::now() >= until {
                break;
            }
            self.for_writer.wait_until(&mut state, until);
        }
        let mut taken = std::mem::take(&mut state.work);
        state.is_in_backlog = taken.readings >= BACKLOG_READINGS;
        work.batches.append(&mut taken.batches);
        work.dones.append(&mut taken.dones);
        work.readings += taken.readings;
        work.weight += taken.weight;
        work.last_push = state.pushes;
        state.due = None;
        !state.is_closed
    }

    pub fn committed(&self, work: Work) {
        for done in work.dones {
            done(true);
        }
        let mut state = self.state.lock();
        state.weight -= work.weight;
        state.readings -= work.readings;
        state.committed_pushes = work.last_push;
        state.is_failing = false;
        state.is_hung = false;
        self.for_flushers.notify_all();
    }

    pub fn failed(&self) {
        self.state.lock().is_failing = true;
        self.for_flushers.notify_all();
    }

    /// Waits until all that was pushed is committed, unless writing fails or takes seconds.
    pub fn flush(&self) {
        let mut state = self.state.lock();
        let pushes = state.pushes;
        if state.committed_pushes < pushes {
            self.make_due_by(&mut state, Instant::now());
            self.for_flushers.wait_while_for(
                &mut state,
                |state| state.committed_pushes < pushes && !state.is_failing,
                FLUSH_DEADLINE,
            );
        }
    }

    /// Holds a sender back that is faster than the disk, so that nothing is dropped. A disk that fails or hangs holds no one.
    pub fn wait_for_room(&self) {
        let mut state = self.state.lock();
        let is_behind = |state: &mut State| state.weight >= MAX_WEIGHT / 2 && !state.is_failing && !state.is_hung;
        if self.for_flushers.wait_while_for(&mut state, is_behind, LONGEST_COMMIT).timed_out() {
            state.is_hung = true;
        }
    }

    pub fn close(&self) {
        self.state.lock().is_closed = true;
        self.for_writer.notify_all();
    }

    /// How many readings wait, and how many were dropped.
    pub fn counts(&self) -> (u64, u64) {
        let state = self.state.lock();
        (state.readings as u64, state.dropped)
    }

    fn make_due_by(&self, state: &mut State, due: Instant) {
        if state.due.is_none_or(|before| due < before) {
            state.due = Some(due);
            self.for_writer.notify_all();
        }
    }
}

impl State {
    fn add(&mut self, mut batch: Batch, done: Option<Done>) {
        let weight = batch.records.len() + batch.changes.len() + usize::from(done.is_some());
        self.weight += weight;
        self.work.weight += weight;
        self.readings += batch.records.len();
        self.work.readings += batch.records.len();
        self.pushes += 1;
        self.work.dones.extend(done);
        match self.work.batches.last_mut() {
            Some(last) if last.changes.is_empty() && batch.records.len() < SMALL_BATCH_READINGS => {
                last.records.append(&mut batch.records);
                last.changes = batch.changes;
            }
            _ => self.work.batches.push(batch),
        }
    }

    fn gather_time(&self) -> Duration {
        if self.is_in_backlog { BACKLOG_GATHER_TIME } else { GATHER_TIME }
    }
}

#[cfg(test)]
mod tests {
    use roomtwin_sensors::{Reading, Record, TimeSource, Value};

    use super::*;

    #[test]
    fn a_sender_that_outruns_the_writer_waits_and_loses_nothing() {
        let reading =
            Reading { value: Value::Bool(true), time: jiff::Timestamp::UNIX_EPOCH, time_source: TimeSource::Arrival };
        let batch = Batch {
            records: vec![
                Record { point: "p".into(), reading, is_latest: true, is_provisional: false };
                MAX_WEIGHT / 4
            ],
            changes: Vec::new(),
        };
        let (queue, mut stored, mut most_waiting) = (Queue::default(), 0, 0);
        std::thread::scope(|scope| {
            scope.spawn(|| {
                for _ in 0..6 {
                    queue.wait_for_room();
                    most_waiting = most_waiting.max(queue.counts().0);
                    queue.push(batch.clone(), None);
                }
                queue.close();
            });
            let mut is_open = true;
            while is_open {
                let mut work = Work::default();
                is_open = queue.take(&mut work, GATHER_TIME);
                stored += work.readings;
                queue.committed(work);
            }
        });
        assert!(most_waiting < MAX_WEIGHT as u64 / 2);
        assert_eq!((stored, queue.counts()), (6 * batch.records.len(), (0, 0)));
    }
}
