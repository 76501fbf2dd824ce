//! The table `blocks`: puts readings in their place among a series' blocks, and joins small blocks as they come.

use roomtwin_sensors::Value;
use rusqlite::{Connection, OptionalExtension, params};

use crate::error::{HistoryError, Result};
use crate::packed::{HOUR, Row, Summary, merge, pack_rows, pack_summaries, summarise, unpack_rows, unpack_summaries};

/// Larger blocks compress hardly better, and a late reading has its whole block written again.
const MAX_ROWS: usize = 4096;
/// Blocks are deleted whole, so a reading can stay on the disk this much longer than its limit says.
pub const MAX_SPAN: i64 = 32 * 24 * HOUR;
/// The fixed costs of a smaller block are over half a byte for each reading, so it is always joined to a new neighbour.
const SMALL_BLOCK_ROWS: usize = 256;
/// With fewer readings an hour, stored summaries would add a fifth to the size, and save a year's chart a few milliseconds.
const LEAST_ROWS_PER_SUMMARY: usize = 30;

/// A row of `blocks` or `summaries` without its bytes.
#[derive(Clone, Copy, Debug)]
pub struct Head {
    pub id: i64,
    pub series: i64,
    pub first: i64,
    pub last: i64,
    pub count: usize,
}

impl Head {
    /// From the columns `id, series, first, last, count`.
    pub fn of(row: &rusqlite::Row) -> rusqlite::Result<Self> {
        let count = row.get::<_, u32>(4)? as usize;
        Ok(Self { id: row.get(0)?, series: row.get(1)?, first: row.get(2)?, last: row.get(3)?, count })
    }
}

/// Which value stays when a block already has one for the same time.
#[derive(Clone, Copy, PartialEq)]
pub enum Precedence {
    New,
    Stored,
}

/// `rows` are in the order in which they came.
pub fn add_rows(connection: &Connection, series: i64, mut rows: Vec<Row>, precedence: Precedence) -> Result<()> {
    merge(&mut rows);
    let mut rest = &rows[..];
    while let Some(first_row) = rest.first() {
        let next = first_ending_from(connection, series, first_row.time)?;
        let holder = match next {
            Some(next) if next.first <= first_row.time => next,
            _ => {
                let count = next.map_or(rest.len(), |next| rest.partition_point(|row| row.time < next.first));
                fill_gap(connection, series, rest[..count].to_vec(), next)?;
                rest = &rest[count..];
                continue;
            }
        };
        let (inside, after) = rest.split_at(rest.partition_point(|row| row.time <= holder.last));
        let stored = read_rows(connection, &holder)?;
        let mut merged = match precedence {
            Precedence::New => [&stored, inside].concat(),
            Precedence::Stored => [inside, &stored].concat(),
        };
        merge(&mut merged);
        if merged != stored {
            delete(connection, &holder)?;
            write(connection, series, &merged)?;
        }
        rest = after;
    }
    Ok(())
}

/// A neighbour is taken in only if it is small or no larger, so each reading is written again only a few times.
fn fill_gap(connection: &Connection, series: i64, mut rows: Vec<Row>, next: Option<Head>) -> Result<()> {
    let should_join = |neighbour: &Head, rows: &[Row]| {
        let span = neighbour.last.max(rows[rows.len() - 1].time) - neighbour.first.min(rows[0].time);
        let is_small = neighbour.count < SMALL_BLOCK_ROWS || neighbour.count <= rows.len();
        is_small && neighbour.count + rows.len() <= MAX_ROWS && span <= MAX_SPAN
    };
    while let Some(before) = last_ending_before(connection, series, rows[0].time)?
        && should_join(&before, &rows)
    {
        rows.splice(..0, read_rows(connection, &before)?);
        delete(connection, &before)?;
    }
    if let Some(next) = next
        && should_join(&next, &rows)
    {
        rows.extend(read_rows(connection, &next)?);
        delete(connection, &next)?;
    }
    write(connection, series, &rows)
}

/// Splits the rows into blocks of about equal size.
fn write(connection: &Connection, series: i64, mut rows: &[Row]) -> Result<()> {
    let mut insert = connection
        .prepare_cached("INSERT INTO blocks (series, first, last, count, hours, body) VALUES (?, ?, ?, ?, ?, ?)")?;
    while let Some(first_row) = rows.first() {
        let even_share = rows.len().div_ceil(rows.len().div_ceil(MAX_ROWS));
        let count = rows[..even_share].partition_point(|row| row.time - first_row.time <= MAX_SPAN);
        let (block, rest) = rows.split_at(count);
        let hours = hours_worth_storing(block, series)?;
        let body = pack_rows(block, series).map_err(HistoryError::Packing)?;
        insert.execute(params![series, first_row.time, block[count - 1].time, count as i64, hours, body])?;
        rows = rest;
    }
    Ok(())
}

fn hours_worth_storing(block: &[Row], series: i64) -> Result<Option<Vec<u8>>> {
    // A summary cannot give back a boolean or a text as the first or last value.
    if block.len() < SMALL_BLOCK_ROWS || !block.iter().all(|row| matches!(row.value, Value::Number(_))) {
        return Ok(None);
    }
    let summaries = summarise(block);
    if block.len() < summaries.len() * LEAST_ROWS_PER_SUMMARY {
        return Ok(None);
    }
    Ok(Some(pack_summaries(&summaries, series).map_err(HistoryError::Packing)?))
}

pub fn delete(connection: &Connection, head: &Head) -> Result<()> {
    connection.prepare_cached("DELETE FROM blocks WHERE id = ?")?.execute([head.id])?;
    Ok(())
}

pub fn read_rows(connection: &Connection, head: &Head) -> Result<Vec<Row>> {
    let mut select = connection.prepare_cached("SELECT body FROM blocks WHERE id = ?")?;
    let body: Vec<u8> = select.query_row([head.id], |row| row.get(0))?;
    unpack_rows(&body, head.series).map_err(HistoryError::DamagedBlock)
}

/// The block's summaries, if they are stored.
pub fn read_hours(connection: &Connection, head: &Head) -> Result<Option<Vec<Summary>>> {
    let mut select = connection.prepare_cached("SELECT hours FROM blocks WHERE id = ?")?;
    let hours: Option<Vec<u8>> = select.query_row([head.id], |row| row.get(0))?;
    let Some(hours) = hours else { return Ok(None) };
    Ok(Some(unpack_summaries(&hours, head.series).map_err(HistoryError::DamagedBlock)?))
}

/// The blocks of a series that have times from `from` to `to`, in order.
pub fn heads_in(connection: &Connection, series: i64, from: i64, to: i64) -> Result<Vec<Head>> {
    let mut select = connection.prepare_cached(
        "SELECT id, series, first, last, count FROM blocks
         WHERE series = ? AND last BETWEEN ? AND ? AND first <= ? ORDER BY last",
    )?;
    let heads = select.query_map([series, from, to.saturating_add(MAX_SPAN), to], Head::of)?;
    Ok(heads.collect::<rusqlite::Result<_>>()?)
}

/// Of all series, the block that ends first.
pub fn oldest(connection: &Connection) -> Result<Option<Head>> {
    let select = "SELECT id, series, first, last, count FROM blocks ORDER BY last LIMIT 1";
    Ok(connection.prepare_cached(select)?.query_row([], Head::of).optional()?)
}

/// The times of the oldest and the newest packed reading.
pub fn span(connection: &Connection) -> Result<Option<(i64, i64)>> {
    let Some(oldest) = oldest(connection)? else { return Ok(None) };
    let select = "SELECT (SELECT min(first) FROM blocks WHERE last <= ?), (SELECT max(last) FROM blocks)";
    Ok(Some(connection.query_row(select, [oldest.first + MAX_SPAN], |row| Ok((row.get(0)?, row.get(1)?)))?))
}

fn first_ending_from(connection: &Connection, series: i64, time: i64) -> Result<Option<Head>> {
    let select =
        "SELECT id, series, first, last, count FROM blocks WHERE series = ? AND last >= ? ORDER BY last LIMIT 1";
    Ok(connection.prepare_cached(select)?.query_row([series, time], Head::of).optional()?)
}

fn last_ending_before(connection: &Connection, series: i64, time: i64) -> Result<Option<Head>> {
    let select =
        "SELECT id, series, first, last, count FROM blocks WHERE series = ? AND last < ? ORDER BY last DESC LIMIT 1";
    Ok(connection.prepare_cached(select)?.query_row([series, time], Head::of).optional()?)
}
