//! Keeps the file within its limits, one short step at a time. A block that is deleted leaves its hourly summaries.

use roomtwin_sensors::Period;
use rusqlite::Connection;

use super::blocks::{self, Head};
use super::file::sizes;
use super::{facts, summaries};
use crate::error::Result;

/// A step holds up commits for some tens of milliseconds.
const BLOCKS_PER_STEP: usize = 50;
/// Summaries may take one part in this many of the file, so that they never push out all readings.
const SUMMARY_SHARE: i64 = 4;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub age: Period,
    pub summary_age: Period,
    pub bytes: i64,
    /// Nothing if there is no InfluxDB.
    pub outbox_bytes: Option<i64>,
}

impl Limits {
    pub fn summary_bytes(&self) -> i64 {
        self.bytes / SUMMARY_SHARE
    }

    /// How far the file may be over its limit before it is cut: a tenth.
    pub fn tolerated_excess(&self) -> i64 {
        self.bytes / 10
    }
}

/// Deletes some of what ends before the two times. Tells whether more may be left.
pub fn delete_by_age(
    connection: &Connection,
    readings_before: i64,
    summaries_before: i64,
    limits: &Limits,
) -> Result<bool> {
    for _ in 0..BLOCKS_PER_STEP {
        if let Some(head) = blocks::oldest(connection)?
            && head.last < readings_before
        {
            delete_block(connection, &head, limits)?;
        } else if let Some(head) = summaries::oldest(connection)?
            && head.last < summaries_before
        {
            summaries::delete(connection, &head)?;
        } else {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Deletes some of the oldest blocks, while more than `max_bytes` are in use. Tells whether it deleted anything.
pub fn delete_by_size(connection: &Connection, max_bytes: i64, limits: &Limits) -> Result<bool> {
    let mut has_deleted = false;
    for _ in 0..BLOCKS_PER_STEP {
        if sizes(connection)?.used <= max_bytes {
            break;
        }
        if !delete_excess_summary(connection, limits)? {
            let Some(head) = blocks::oldest(connection)? else { break };
            delete_block(connection, &head, limits)?;
            let before = facts::get(connection, facts::DELETED_FOR_SIZE_UNTIL)?.unwrap_or(i64::MIN);
            facts::set(connection, facts::DELETED_FOR_SIZE_UNTIL, head.last.max(before))?;
        }
        has_deleted = true;
    }
    Ok(has_deleted)
}

fn delete_block(connection: &Connection, head: &Head, limits: &Limits) -> Result<()> {
    let rows = blocks::read_rows(connection, head)?;
    blocks::delete(connection, head)?;
    summaries::keep_summaries(connection, head.series, rows)?;
    while delete_excess_summary(connection, limits)? {}
    Ok(())
}

fn delete_excess_summary(connection: &Connection, limits: &Limits) -> Result<bool> {
    if facts::get(connection, facts::SUMMARY_BYTES)?.unwrap_or(0) <= limits.summary_bytes() {
        return Ok(false);
    }
    let Some(head) = summaries::oldest(connection)? else { return Ok(false) };
    summaries::delete(connection, &head)?;
    Ok(true)
}
