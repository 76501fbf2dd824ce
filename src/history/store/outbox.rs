//! The lines that wait for InfluxDB. The writer adds and deletes them; the sender only reads.

use std::time::Duration;

use parking_lot::{Condvar, Mutex};
use roomtwin_sensors::Record;
use rusqlite::{Connection, OptionalExtension, Result, params};

use crate::influx::write_line;

/// The lines in one row, and about those in one request.
const LINES_PER_REQUEST: usize = 5000;
/// A line with a room's GlobalId in its point has about so many.
const USUAL_LINE_BYTES: usize = 100;

/// How far the writer and the sender have come. Ids only grow, even if the database is replaced.
#[derive(Default)]
pub struct Cursor {
    state: Mutex<Positions>,
    changed: Condvar,
}

#[derive(Default)]
struct Positions {
    written: i64,
    delivered: i64,
    has_news: bool,
    is_closed: bool,
}

impl Cursor {
    pub fn delivered(&self) -> i64 {
        self.state.lock().delivered
    }

    pub fn set_delivered(&self, id: i64) {
        self.state.lock().delivered = id;
    }

    /// Tells the sender of a commit.
    pub fn wake(&self) {
        self.state.lock().has_news = true;
        self.changed.notify_all();
    }

    pub fn close(&self) {
        self.state.lock().is_closed = true;
        self.changed.notify_all();
    }

    pub fn is_closed(&self) -> bool {
        self.state.lock().is_closed
    }

    pub fn wait_for_commit(&self) {
        let mut state = self.state.lock();
        self.changed.wait_while(&mut state, |state| !state.has_news && !state.is_closed);
        state.has_news = false;
    }

    /// Ends early if the history is closed.
    pub fn pause(&self, duration: Duration) {
        self.changed.wait_while_for(&mut self.state.lock(), |state| !state.is_closed, duration);
    }

    fn next_id(&self, after: i64) -> i64 {
        let mut state = self.state.lock();
        state.written = state.written.max(state.delivered).max(after) + 1;
        state.written
    }
}

pub struct Outbox {
    pub lines: i64,
    pub bytes: i64,
    last_id: i64,
}

impl Outbox {
    pub fn load(connection: &Connection) -> Result<Self> {
        let totals = "SELECT coalesce(sum(lines), 0), coalesce(sum(length(body)), 0), coalesce(max(id), 0) FROM outbox";
        connection
            .query_row(totals, [], |row| Ok(Self { lines: row.get(0)?, bytes: row.get(1)?, last_id: row.get(2)? }))
    }

    pub fn append(&mut self, connection: &Connection, cursor: &Cursor, records: &[&Record]) -> Result<()> {
        for records in records.chunks(LINES_PER_REQUEST) {
            let mut body = String::with_capacity(USUAL_LINE_BYTES * records.len());
            for record in records {
                write_line(&mut body, &record.point, record.reading.time, &record.reading.value);
            }
            self.last_id = cursor.next_id(self.last_id);
            let mut insert = connection.prepare_cached("INSERT INTO outbox VALUES (?, ?, ?)")?;
            insert.execute(params![self.last_id, records.len() as i64, body.as_bytes()])?;
            self.lines += records.len() as i64;
            self.bytes += body.len() as i64;
        }
        Ok(())
    }

    /// Deletes what was delivered, and then the oldest until the rest fits. Gives the number of lines lost.
    pub fn trim(&mut self, connection: &Connection, cursor: &Cursor, max_bytes: i64) -> Result<u64> {
        let delivered = cursor.delivered();
        let mut oldest = connection.prepare_cached("SELECT id, lines, length(body) FROM outbox ORDER BY id LIMIT 1")?;
        let mut lost = 0;
        while let Some([id, lines, bytes]) =
            oldest.query_row([], |row| Ok([row.get::<_, i64>(0)?, row.get(1)?, row.get(2)?])).optional()?
            && (id <= delivered || self.bytes > max_bytes)
        {
            connection.prepare_cached("DELETE FROM outbox WHERE id = ?")?.execute([id])?;
            self.lines -= lines;
            self.bytes -= bytes;
            lost += if id > delivered { lines as u64 } else { 0 };
        }
        Ok(lost)
    }
}

/// The next request's worth of lines after the row `after`, and the id of their last row.
pub fn next_lines(connection: &Connection, after: i64) -> Result<(String, i64)> {
    let mut select = connection.prepare_cached("SELECT id, lines, body FROM outbox WHERE id > ? ORDER BY id")?;
    let mut rows = select.query([after])?;
    let (mut text, mut last_id, mut lines) = (String::new(), after, 0);
    while lines < LINES_PER_REQUEST as i64
        && let Some(row) = rows.next()?
    {
        last_id = row.get(0)?;
        lines += row.get::<_, i64>(1)?;
        text += &String::from_utf8_lossy(row.get_ref(2)?.as_bytes()?);
    }
    Ok((text, last_id))
}

/// The line that was added last.
pub fn newest_line(connection: &Connection) -> Result<Option<String>> {
    let select = "SELECT body FROM outbox ORDER BY id DESC LIMIT 1";
    let body: Option<Vec<u8>> = connection.query_row(select, [], |row| row.get(0)).optional()?;
    let Some(body) = body else { return Ok(None) };
    Ok(String::from_utf8_lossy(&body).split_inclusive('\n').next_back().map(str::to_owned))
}
