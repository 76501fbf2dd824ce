//! The table `summaries`: what stays of readings that a limit has deleted.

use rusqlite::{Connection, OptionalExtension, params};

use super::blocks::Head;
use crate::error::{HistoryError, Result};
use crate::packed::{Row, Summary, pack_summaries, summarise, unpack_summaries};

/// Ten days of a series. A row is written again each time that it grows, and is deleted whole.
const MAX_SUMMARIES_PER_ROW: usize = 240;

/// Adds the rows, which are in order, to the summaries. A row that falls within a summary is taken as a repeat.
pub fn keep_summaries(connection: &Connection, series: i64, mut rows: Vec<Row>) -> Result<()> {
    let (Some(first), Some(last)) = (rows.first(), rows.last()) else { return Ok(()) };
    let mut heads = heads_in(connection, series, first.time, last.time)?;
    let select_before =
        "SELECT id, series, first, last, count FROM summaries WHERE series = ? AND last < ? ORDER BY last DESC LIMIT 1";
    let before = connection.prepare_cached(select_before)?.query_row([series, first.time], Head::of).optional()?;
    heads.extend(before.filter(|before| before.count < MAX_SUMMARIES_PER_ROW));
    let mut summaries = Vec::new();
    for head in &heads {
        summaries.extend(read(connection, head)?);
        delete(connection, head)?;
    }
    rows.retain(|row| !summaries.iter().any(|summary| (summary.first_time..=summary.last_time).contains(&row.time)));
    summaries.extend(summarise(&rows));
    summaries.sort_by_key(|summary| summary.first_time);
    summaries.dedup_by(|later, kept| kept.absorb(later));

    let mut insert =
        connection.prepare_cached("INSERT INTO summaries (series, first, last, count, body) VALUES (?, ?, ?, ?, ?)")?;
    for part in summaries.chunks(MAX_SUMMARIES_PER_ROW) {
        let last = part.iter().map(|summary| summary.last_time).max();
        let body = pack_summaries(part, series).map_err(HistoryError::Packing)?;
        insert.execute(params![series, part[0].first_time, last, part.len() as i64, body])?;
    }
    Ok(())
}

/// The summaries of a point that have times from `from` to `to`, in order.
pub fn summaries_in(connection: &Connection, all_series: &[i64], from: i64, to: i64) -> Result<Vec<Summary>> {
    let mut summaries = Vec::new();
    if connection.table_exists(None, "summaries")? {
        for &series in all_series {
            for head in heads_in(connection, series, from, to)? {
                summaries.extend(read(connection, &head)?);
            }
        }
    }
    summaries.retain(|summary| summary.last_time >= from && summary.first_time <= to);
    summaries.sort_by_key(|summary| summary.first_time);
    Ok(summaries)
}

/// Of all series, the row that ends first.
pub fn oldest(connection: &Connection) -> Result<Option<Head>> {
    let select = "SELECT id, series, first, last, count FROM summaries ORDER BY last LIMIT 1";
    Ok(connection.prepare_cached(select)?.query_row([], Head::of).optional()?)
}

pub fn delete(connection: &Connection, head: &Head) -> Result<()> {
    connection.prepare_cached("DELETE FROM summaries WHERE id = ?")?.execute([head.id])?;
    Ok(())
}

fn read(connection: &Connection, head: &Head) -> Result<Vec<Summary>> {
    let mut select = connection.prepare_cached("SELECT body FROM summaries WHERE id = ?")?;
    let body: Vec<u8> = select.query_row([head.id], |row| row.get(0))?;
    unpack_summaries(&body, head.series).map_err(HistoryError::DamagedBlock)
}

fn heads_in(connection: &Connection, series: i64, from: i64, to: i64) -> Result<Vec<Head>> {
    let mut select = connection.prepare_cached(
        "SELECT id, series, first, last, count FROM summaries WHERE series = ? AND last >= ? AND first <= ?",
    )?;
    Ok(select.query_map([series, from, to], Head::of)?.collect::<rusqlite::Result<_>>()?)
}
