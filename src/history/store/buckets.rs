//! Writes readings into their buckets, splits a bucket that has grown, and deletes the oldest.

use std::sync::LazyLock;

use roomtwin_sensors::Value;
use rusqlite::{Connection, Result, params};

use super::value::Stored;

/// Starting a statement costs more than a row does.
const ROWS_PER_STATEMENT: usize = 64;
const INSERT_ONE: &str = "INSERT OR REPLACE INTO readings VALUES (?, ?, ?, ?)";
static INSERT_MANY: LazyLock<String> =
    LazyLock::new(|| INSERT_ONE.to_owned() + &", (?, ?, ?, ?)".repeat(ROWS_PER_STATEMENT - 1));

pub struct NewRow<'a> {
    pub series: i64,
    pub time: i64,
    pub value: &'a Value,
}

/// In order of time. There is always one, and the first starts at the beginning of time.
pub struct Buckets {
    all: Vec<Bucket>,
    split_at_rows: i64,
}

struct Bucket {
    id: i64,
    start: i64,
    /// Rows written since it was made or last split, which pay for the next split.
    added: i64,
    is_unsaved: bool,
}

impl Buckets {
    pub fn load(connection: &Connection, split_at_rows: i64) -> Result<Self> {
        let mut select = connection.prepare("SELECT id, start, unsaved FROM buckets ORDER BY start")?;
        let rows = select.query_map([], |row| {
            Ok(Bucket { id: row.get(0)?, start: row.get(1)?, added: 0, is_unsaved: row.get(2)? })
        })?;
        let mut all = rows.collect::<Result<Vec<_>>>()?;
        let newest = all.last_mut().ok_or(rusqlite::Error::QueryReturnedNoRows)?;
        newest.added =
            connection.query_row("SELECT count(*) FROM readings WHERE bucket = ?", [newest.id], |row| row.get(0))?;
        Ok(Self { all, split_at_rows })
    }

    /// Of rows with the same series and time, the last is kept.
    pub fn insert(&mut self, connection: &Connection, rows: &[NewRow]) -> Result<()> {
        for part in rows.chunks((self.split_at_rows / 2) as usize) {
            let mut placed: Vec<(usize, &NewRow)> = part.iter().map(|row| (self.index_at(row.time), row)).collect();
            let latest = placed.last().map(|&(index, row)| (index, row.time));
            placed.sort_by_key(|&(index, row)| (index, row.series));
            for group in placed.chunk_by(|a, b| a.0 == b.0) {
                self.all[group[0].0].insert(connection, group)?;
            }
            if let Some((index, time)) = latest {
                self.split_if_full(connection, index, time + 1)?;
            }
        }
        Ok(())
    }

    pub fn mark_saved(&mut self, connection: &Connection) -> Result<()> {
        if self.all.iter().any(|bucket| bucket.is_unsaved) {
            connection.execute("UPDATE buckets SET unsaved = 0 WHERE unsaved", [])?;
            self.all.iter_mut().for_each(|bucket| bucket.is_unsaved = false);
        }
        Ok(())
    }

    /// Deletes at most one bucket's worth of the readings before `time`. Tells whether more may be left.
    pub fn expire(&mut self, connection: &Connection, time: i64) -> Result<bool> {
        if self.index_at(time) > 0 {
            return self.drop_oldest(connection);
        }
        connection.execute("DELETE FROM readings WHERE bucket = ? AND time < ?", [self.all[0].id, time])?;
        Ok(false)
    }

    /// Tells whether there was one to drop: the newest stays.
    pub fn drop_oldest(&mut self, connection: &Connection) -> Result<bool> {
        if self.all.len() < 2 {
            return Ok(false);
        }
        let oldest = self.all.remove(0);
        connection.execute("DELETE FROM readings WHERE bucket = ?", [oldest.id])?;
        connection.execute("DELETE FROM buckets WHERE id = ?", [oldest.id])?;
        connection.execute("UPDATE buckets SET start = ? WHERE id = ?", [oldest.start, self.all[0].id])?;
        self.all[0].start = oldest.start;
        Ok(true)
    }

    fn index_at(&self, time: i64) -> usize {
        self.all.partition_point(|bucket| bucket.start <= time).saturating_sub(1)
    }

    /// Splits just after the latest row, where the next ones will come. Rows that are ahead of it move.
    fn split_if_full(&mut self, connection: &Connection, index: usize, start: i64) -> Result<()> {
        if self.all[index].added < self.split_at_rows || self.index_at(start) != index {
            return Ok(());
        }
        let id = connection.prepare_cached("INSERT INTO buckets (start, unsaved) VALUES (?, 1)")?.insert([start])?;
        connection.execute(
            "UPDATE readings SET bucket = ? WHERE bucket = ? AND time >= ?",
            [id, self.all[index].id, start],
        )?;
        self.all[index].added = 0;
        self.all.insert(index + 1, Bucket { id, start, added: 0, is_unsaved: true });
        Ok(())
    }
}

impl Bucket {
    fn insert(&mut self, connection: &Connection, rows: &[(usize, &NewRow)]) -> Result<()> {
        if !std::mem::replace(&mut self.is_unsaved, true) {
            connection.execute("UPDATE buckets SET unsaved = 1 WHERE id = ?", [self.id])?;
        }
        self.added += rows.len() as i64;
        let (full_runs, rest) = rows.as_chunks::<ROWS_PER_STATEMENT>();
        let mut many = connection.prepare_cached(&INSERT_MANY)?;
        for run in full_runs {
            for (position, (_, row)) in run.iter().enumerate() {
                many.raw_bind_parameter(4 * position + 1, self.id)?;
                many.raw_bind_parameter(4 * position + 2, row.series)?;
                many.raw_bind_parameter(4 * position + 3, row.time)?;
                many.raw_bind_parameter(4 * position + 4, Stored(row.value))?;
            }
            many.raw_execute()?;
        }
        let mut one = connection.prepare_cached(INSERT_ONE)?;
        rest.iter()
            .try_for_each(|(_, row)| one.execute(params![self.id, row.series, row.time, Stored(row.value)]).map(drop))
    }
}
