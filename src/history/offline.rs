//! The history as another process sees it, whether or not the daemon runs.

use std::fs;
use std::ops::RangeInclusive;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use jiff::Timestamp;
use roomtwin_sensors::{Saved, Value};
use rusqlite::Connection;
use rustc_hash::FxHashMap;

use crate::error::{HistoryError, Result};
use crate::packed::Row;
use crate::store::{self, FILE_NAME, Journal, Precedence, Readers, Reserve};
use crate::{Entry, query};

/// An import gathers this many readings before it writes, so that blocks are large. They take about 64 MB.
const ROWS_IN_MEMORY: usize = 2_000_000;
const ROWS_PER_CALL: usize = 16_384;
/// The daemon waits while an import writes, so the import writes in turns, and pauses between them.
const TURN: Duration = Duration::from_millis(200);
const PAUSE: Duration = Duration::from_millis(30);
/// The daemon may be in the middle of a long run of its own steps.
const LONGEST_WAIT: Duration = Duration::from_secs(600);

/// Sees at least the readings that were committed when it was opened.
pub struct Exporter {
    readers: Readers,
}

impl Exporter {
    pub fn exists(state_dir: &Path) -> bool {
        state_dir.join(FILE_NAME).exists()
    }

    pub fn open(state_dir: &Path) -> Result<(Self, Saved)> {
        let path = state_dir.join(FILE_NAME);
        fs::metadata(&path).map_err(HistoryError::at(&path))?;
        let readers = Readers::new(&path);
        let start = readers.with(store::read_start)?;
        *readers.tail.write() = start.tail;
        Ok((Self { readers }, start.saved))
    }

    pub fn points(&self) -> Result<Vec<String>> {
        self.readers.with(|connection| Ok(store::all_points(connection)?))
    }

    /// The first `limit` readings of a point in a range, oldest first.
    pub fn readings(&self, point: &str, range: RangeInclusive<Timestamp>, limit: usize) -> Result<Vec<Entry>> {
        query::readings(&self.readers, point, query::microseconds(&range), limit)
    }
}

/// Writes readings straight into blocks. It changes no last value, and sends nothing to InfluxDB.
pub struct Importer {
    connection: Connection,
    reserve: Reserve,
    path: PathBuf,
    inode: u64,
    by_point: FxHashMap<String, Vec<Row>>,
    waiting: usize,
}

impl Importer {
    pub fn open(state_dir: &Path) -> Result<Self> {
        let (path, reserve) = (state_dir.join(FILE_NAME), Reserve::default());
        store::finish_swap(&path)?;
        let connection = store::open_for_writing(&path, Journal::OnDisk)?;
        store::commit(&connection, &path, &reserve)?;
        connection.busy_timeout(LONGEST_WAIT)?;
        Ok(Self { connection, reserve, inode: inode_of(&path)?, path, by_point: FxHashMap::default(), waiting: 0 })
    }

    /// It replaces a stored reading of the same time.
    pub fn add(&mut self, point: &str, time: Timestamp, value: Value) -> Result<()> {
        let row = Row { time: time.as_microsecond(), value };
        if let Some(rows) = self.by_point.get_mut(point) {
            rows.push(row);
        } else {
            self.by_point.insert(point.to_owned(), vec![row]);
        }
        self.waiting += 1;
        if self.waiting >= ROWS_IN_MEMORY { self.flush() } else { Ok(()) }
    }

    /// Writes what was added. Until then it is only in memory.
    pub fn flush(&mut self) -> Result<()> {
        self.connection.execute_batch("BEGIN IMMEDIATE")?;
        let mut began = Instant::now();
        for (point, rows) in std::mem::take(&mut self.by_point) {
            for part in rows.chunks(ROWS_PER_CALL) {
                let series = store::find_or_make(&self.connection, &point)?;
                store::add_rows(&self.connection, series, part.to_vec(), Precedence::New)?;
                if began.elapsed() >= TURN {
                    self.commit()?;
                    std::thread::sleep(PAUSE);
                    self.connection.execute_batch("BEGIN IMMEDIATE")?;
                    began = Instant::now();
                }
            }
        }
        self.waiting = 0;
        self.commit()
    }

    fn commit(&self) -> Result<()> {
        store::commit(&self.connection, &self.path, &self.reserve)?;
        // The daemon puts a new file in the place of a damaged one.
        if inode_of(&self.path)? != self.inode {
            return Err(HistoryError::Replaced(self.path.clone()));
        }
        Ok(())
    }
}

fn inode_of(path: &Path) -> Result<u64> {
    Ok(fs::metadata(path).map_err(HistoryError::at(path))?.ino())
}
