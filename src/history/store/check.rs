//! Reads the whole file, to find damage before a query or the writer runs into it.

use rusqlite::Connection;

use crate::error::{HistoryError, Result};
use crate::packed::is_whole;

/// Rows read in one snapshot. A long one would keep the write-ahead log from being used again.
const ROWS_PER_SNAPSHOT: i64 = 500;

/// Fails with the first damage that it finds. It ends early once `is_wanted` says no.
pub fn find_damage(connection: &Connection, is_wanted: &dyn Fn() -> bool) -> Result<()> {
    let verdict: String = connection.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
    if verdict != "ok" {
        return Err(HistoryError::Damaged(verdict.replace('\n', " ")));
    }
    if connection.table_exists(None, "blocks")? {
        check_rows(
            connection,
            "SELECT id, series, body, hours FROM blocks WHERE id > ? ORDER BY id LIMIT ?",
            is_wanted,
        )?;
        check_rows(
            connection,
            "SELECT id, series, body, NULL FROM summaries WHERE id > ? ORDER BY id LIMIT ?",
            is_wanted,
        )?;
    }
    Ok(())
}

fn check_rows(connection: &Connection, select: &str, is_wanted: &dyn Fn() -> bool) -> Result<()> {
    let mut select = connection.prepare(select)?;
    let mut after = 0;
    loop {
        let (mut rows, before) = (select.query([after, ROWS_PER_SNAPSHOT])?, after);
        while let Some(row) = rows.next()? {
            after = row.get(0)?;
            let (series, body, hours): (i64, Vec<u8>, Option<Vec<u8>>) = (row.get(1)?, row.get(2)?, row.get(3)?);
            if !is_whole(&body, series) || hours.is_some_and(|hours| !is_whole(&hours, series)) {
                return Err(HistoryError::Damaged("a block of readings has a wrong checksum".into()));
            }
        }
        if after == before || !is_wanted() {
            return Ok(());
        }
    }
}
