//! The copy itself, table by table, and the span of time in which readings were lost.

use std::fs;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use rusqlite::types::{Value, ValueRef};
use rusqlite::{Connection, ErrorCode, OpenFlags, Row, params, params_from_iter};

use super::swap::rescued_path;
use super::walk::{Rows, Walker};
use crate::error::{HistoryError, Result};
use crate::packed::is_whole;
use crate::store::blocks::{Precedence, add_rows};
use crate::store::file::{Journal, open_for_writing};
use crate::store::format1::{self, Bucket};

const ALL_KEYS: (i64, i64) = (i64::MIN, i64::MAX);
/// Stands for a span of which neither end is known.
const ALL_TIME: (i64, i64) = (i64::MIN, i64::MAX);

/// Builds the new database beside the damaged one, and gives the name under which that is to be kept.
pub fn rescue(path: &Path) -> Result<PathBuf> {
    let name = format!("history-damaged-{}.db", Timestamp::now().strftime("%Y%m%dT%H%M%S%.3fZ"));
    let rescued = rescued_path(path);
    let _ = fs::remove_file(&rescued);
    if let Err(error) = copy_all(path, &rescued, &name) {
        let _ = fs::remove_file(&rescued);
        return Err(error);
    }
    Ok(path.with_file_name(name))
}

fn copy_all(path: &Path, rescued: &Path, damaged_name: &str) -> Result<()> {
    let old = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
    // With this, SQLite reads a file that is shorter than its header says.
    let _ = old.pragma_update(None, "writable_schema", true);
    let new = open_for_writing(rescued, Journal::InMemory)?;
    new.pragma_update(None, "cache_spill", true)?;
    let mut copy = Copy { old: &old, new: &new, walker: Walker::new(&old), lost: None };
    match old.query_row("SELECT count(*) FROM sqlite_schema", [], |_| Ok(())).map_err(HistoryError::from) {
        Ok(()) => copy.tables()?,
        Err(error) if error.is_damage() => copy.lose(ALL_TIME),
        Err(error) => return Err(error),
    }
    if let Some((first, last)) = copy.lost {
        let known = |time: i64| Timestamp::from_microsecond(time).is_ok().then_some(time);
        new.execute("INSERT INTO losses VALUES (?, ?, ?)", params![damaged_name, known(first), known(last)])?;
    }
    Ok(new.execute_batch("COMMIT")?)
}

struct Copy<'a> {
    old: &'a Connection,
    new: &'a Connection,
    walker: Walker<'a>,
    lost: Option<(i64, i64)>,
}

impl Copy<'_> {
    fn tables(&mut self) -> Result<()> {
        let any = |_: &Row| true;
        self.table("series", "point, last_time, last_value, last_time_source", any)?;
        self.table("notes", "key, note", any)?;
        self.table("losses", "file, first, last", any)?;
        if !self.table("outbox", "lines, body", any)?.is_empty() {
            tracing::error!("some readings that waited for InfluxDB could not be read, and will not be sent");
        }
        self.facts()?;
        for (table, columns) in
            [("blocks", "series, body, hours, first, last, count"), ("summaries", "series, body, first, last, count")]
        {
            for gap in self.table(table, columns, has_right_checksums)? {
                self.lose_blocks(table, gap);
            }
        }
        for gap in self.table("recent", "series, time, value, flags", any)? {
            self.lose_recent(gap)?;
        }
        self.name_series()?;
        if format1::is_present(self.old)? {
            self.format1()?;
        }
        Ok(())
    }

    /// Gives the ranges of row ids that may be missing.
    fn table(&mut self, table: &str, columns: &str, is_sound: fn(&Row) -> bool) -> Result<Vec<(i64, i64)>> {
        if !self.old.table_exists(None, table)? {
            return Ok(Vec::new());
        }
        let count = columns.split(',').count() + 1;
        let marks = vec!["?"; count].join(", ");
        let mut insert = self.new.prepare(&format!("INSERT INTO {table} (rowid, {columns}) VALUES ({marks})"))?;
        let select = format!("SELECT rowid, {columns} FROM {table} WHERE true");
        self.walker.walk(&Rows { select: &select, key: "rowid" }, ALL_KEYS, &mut |row| {
            let values: rusqlite::Result<Vec<Value>> = (0..count).map(|column| row.get(column)).collect();
            let Ok(values) = values else { return Ok(false) };
            if !is_sound(row) {
                return Ok(false);
            }
            match insert.execute(params_from_iter(values)) {
                Ok(_) => Ok(true),
                Err(error) if error.sqlite_error_code() == Some(ErrorCode::ConstraintViolation) => Ok(false),
                Err(error) => Err(error.into()),
            }
        })
    }

    fn facts(&mut self) -> Result<()> {
        use crate::store::facts::{CLOCK, DELETED_FOR_SIZE_UNTIL, get, set};
        for name in [CLOCK, DELETED_FOR_SIZE_UNTIL] {
            if let Ok(Some(value)) = get::<Value>(self.old, name) {
                set(self.new, name, value)?;
            }
        }
        Ok(())
    }

    /// The index knows the times of the blocks that the table has lost.
    fn lose_blocks(&mut self, table: &str, (first_id, last_id): (i64, i64)) {
        let select =
            format!("SELECT min(first), max(last) FROM {table} INDEXED BY {table}_by_age WHERE id + 0 BETWEEN ? AND ?");
        match self.old.query_row(&select, [first_id, last_id], |row| Ok((row.get(0)?, row.get(1)?))) {
            Ok((Some(first), Some(last))) => self.lose((first, last)),
            Ok(_) => {}
            Err(_) => self.lose(ALL_TIME),
        }
    }

    /// The lost rows arrived between their neighbours.
    fn lose_recent(&mut self, (first_id, last_id): (i64, i64)) -> Result<()> {
        let select = "SELECT (SELECT time FROM recent WHERE id < ? ORDER BY id DESC LIMIT 1),
                             (SELECT time FROM recent WHERE id > ? ORDER BY id LIMIT 1)";
        let (before, after): (Option<i64>, Option<i64>) =
            self.new.query_row(select, [first_id, last_id], |row| Ok((row.get(0)?, row.get(1)?)))?;
        let (before, after) = (before.unwrap_or(i64::MIN), after.unwrap_or(i64::MAX));
        self.lose((before.min(after), before.max(after)));
        Ok(())
    }

    /// A series whose row is lost gets its point from the index. If that is lost too, its readings can still be exported.
    fn name_series(&mut self) -> Result<()> {
        if let Ok(mut select) =
            self.old.prepare("SELECT id, point FROM series INDEXED BY series_by_point ORDER BY point")
            && let Ok(rows) = select.query_map([], |row| Ok((row.get::<_, i64>(0)?, row.get::<_, String>(1)?)))
        {
            for (id, point) in rows.map_while(|row| row.ok()) {
                self.new.execute("INSERT OR IGNORE INTO series (id, point) VALUES (?, ?)", params![id, point])?;
            }
        }
        let unnamed = self.new.execute(
            "INSERT OR IGNORE INTO series (id, point) SELECT series, 'unknown-' || series
             FROM (SELECT series FROM blocks UNION SELECT series FROM summaries UNION SELECT series FROM recent)",
            [],
        )?;
        if unnamed > 0 {
            tracing::error!(
                "{unnamed} series have lost the names of their points, and are now called unknown-<number>"
            );
            self.lose(ALL_TIME);
        }
        Ok(())
    }

    fn format1(&mut self) -> Result<()> {
        let mut select = self.new.prepare("SELECT id FROM series ORDER BY id")?;
        let all_series = select.query_map([], |row| row.get(0))?.collect::<rusqlite::Result<Vec<i64>>>()?;
        let buckets = match format1::buckets(self.old) {
            Ok(buckets) => buckets,
            Err(_) => self.guess_buckets(),
        };
        for bucket in buckets {
            let (mut gaps, mut first_read, mut last_read) = (Vec::new(), i64::MAX, i64::MIN);
            for &series in &all_series {
                let select =
                    format!("SELECT time, value FROM readings WHERE bucket = {} AND series = {series}", bucket.id);
                let mut rows = Vec::new();
                let mut keep = |row: &Row| {
                    let Ok(row) = format1::row_of(row) else { return Ok(false) };
                    rows.push(row);
                    Ok(true)
                };
                gaps.extend(self.walker.walk(
                    &Rows { select: &select, key: "time" },
                    (bucket.first, bucket.last),
                    &mut keep,
                )?);
                for row in &rows {
                    (first_read, last_read) = (first_read.min(row.time), last_read.max(row.time));
                }
                add_rows(self.new, series, rows, Precedence::Stored)?;
            }
            // The first and the last bucket have no end, so what was read of them is the best that is known.
            for (first, last) in gaps {
                if first_read > last_read {
                    self.lose((first, last));
                } else {
                    self.lose((first.clamp(first_read, last_read), last.clamp(first_read, last_read)));
                }
            }
        }
        Ok(())
    }

    /// Buckets were numbered from 1 up, and the oldest were deleted.
    fn guess_buckets(&mut self) -> Vec<Bucket> {
        let select = "SELECT (SELECT min(bucket) FROM readings), (SELECT max(bucket) FROM readings)";
        let Ok((first, last)) = self.old.query_row(select, [], |row| Ok((row.get(0)?, row.get::<_, i64>(1)?))) else {
            self.lose(ALL_TIME);
            return Vec::new();
        };
        (first..=last).map(|id| Bucket { id, first: i64::MIN, last: i64::MAX }).collect()
    }

    fn lose(&mut self, (first, last): (i64, i64)) {
        let (oldest, newest) = self.lost.unwrap_or((first, last));
        self.lost = Some((oldest.min(first), newest.max(last)));
    }
}

/// For a row whose columns begin with `rowid, series, body`, and may go on with `hours`.
fn has_right_checksums(row: &Row) -> bool {
    let (Ok(series), Ok(ValueRef::Blob(body))) = (row.get(1), row.get_ref(2)) else { return false };
    match row.get_ref(3) {
        Ok(ValueRef::Blob(hours)) => is_whole(body, series) && is_whole(hours, series),
        _ => is_whole(body, series),
    }
}
