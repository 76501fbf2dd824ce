//! The tables `facts` and `losses`.

use std::path::Path;

use jiff::Timestamp;
use rusqlite::types::FromSql;
use rusqlite::{Connection, OptionalExtension, Result, ToSql, params};

use crate::Loss;

pub const CLOCK: &str = "clock";
/// Kept up by triggers.
pub const SUMMARY_BYTES: &str = "summary_bytes";
/// The time of the newest reading that the limit on size has deleted.
pub const DELETED_FOR_SIZE_UNTIL: &str = "deleted_for_size_until";

pub fn get<T: FromSql>(connection: &Connection, name: &str) -> Result<Option<T>> {
    connection.prepare_cached("SELECT value FROM facts WHERE name = ?")?.query_row([name], |row| row.get(0)).optional()
}

pub fn set(connection: &Connection, name: &str, value: impl ToSql) -> Result<()> {
    connection.prepare_cached("INSERT OR REPLACE INTO facts VALUES (?, ?)")?.execute(params![name, value])?;
    Ok(())
}

/// A loss is told for as long as its damaged file is kept beside the database at `path`.
pub fn losses(connection: &Connection, path: &Path) -> Result<Vec<Loss>> {
    let time = |microseconds: Option<i64>| Timestamp::from_microsecond(microseconds?).ok();
    let mut select = connection.prepare_cached("SELECT file, first, last FROM losses")?;
    let (mut rows, mut losses) = (select.query([])?, Vec::new());
    while let Some(row) = rows.next()? {
        let file = path.with_file_name(row.get::<_, String>(0)?);
        if file.exists() {
            losses.push(Loss { file, from: time(row.get(1)?), to: time(row.get(2)?) });
        }
    }
    Ok(losses)
}
