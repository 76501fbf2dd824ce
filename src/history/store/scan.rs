//! One point's readings in order of time, each time once, from wherever they are stored.

use std::ops::ControlFlow;

use rusqlite::Connection;

use super::blocks::{self, Head};
use super::format1;
use crate::error::Result;
use crate::packed::{Row, Summary, merge};

pub struct Wanted<'a> {
    /// The point's series, oldest first.
    pub all_series: &'a [i64],
    pub from: i64,
    pub to: i64,
    /// Summaries may stand for readings that are later than this.
    pub summaries_after: i64,
}

pub enum Piece {
    Row(Row),
    Summary(Summary),
}

/// A stretch of time of one series.
struct Source {
    first: i64,
    last: i64,
    place: Place,
}

enum Place {
    Format1 { bucket: i64, series: i64 },
    Block(Head),
}

/// Of two values for one time, that of the higher rank is kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Format1 { series: i64 },
    Block { series: i64 },
    Recent,
}

/// `recent` are the point's rows from the tail, in order of arrival.
pub fn scan(
    connection: &Connection,
    wanted: &Wanted,
    mut recent: Vec<Row>,
    visit: &mut dyn FnMut(Piece) -> ControlFlow<()>,
) -> Result<()> {
    merge(&mut recent);
    let mut recent = recent.into_iter().peekable();
    let sources = sources(connection, wanted)?;
    // Rows that a source yet to be read may still replace, or come before.
    let mut pending = Vec::<(Rank, Row)>::new();
    for (index, source) in sources.iter().enumerate() {
        while let Some(row) = recent.next_if(|row| row.time < source.first) {
            pending.push((Rank::Recent, row));
        }
        if visit_before(&mut pending, source.first, visit).is_break() {
            return Ok(());
        }
        let stands_alone = pending.is_empty()
            && recent.peek().is_none_or(|row| row.time > source.last)
            && sources.get(index + 1).is_none_or(|next| next.first > source.last);
        if stands_alone && let Some(summaries) = summaries_for(connection, source, wanted)? {
            for summary in summaries {
                if visit(Piece::Summary(summary)).is_break() {
                    return Ok(());
                }
            }
            continue;
        }
        let (rank, rows) = match source.place {
            Place::Block(head) => (Rank::Block { series: head.series }, blocks::read_rows(connection, &head)?),
            Place::Format1 { bucket, series } => {
                (Rank::Format1 { series }, format1::read_rows(connection, bucket, series, wanted.from, wanted.to)?)
            }
        };
        for row in rows {
            if (wanted.from..=wanted.to).contains(&row.time) {
                pending.push((rank, row));
            }
        }
    }
    pending.extend(recent.map(|row| (Rank::Recent, row)));
    let _ = visit_before(&mut pending, i64::MAX, visit);
    Ok(())
}

fn visit_before(
    pending: &mut Vec<(Rank, Row)>,
    time: i64,
    visit: &mut dyn FnMut(Piece) -> ControlFlow<()>,
) -> ControlFlow<()> {
    pending.sort_by_key(|(rank, row)| (row.time, std::cmp::Reverse(*rank)));
    pending.dedup_by_key(|(_, row)| row.time);
    let count = pending.partition_point(|(_, row)| row.time < time);
    for (_, row) in pending.drain(..count) {
        visit(Piece::Row(row))?;
    }
    ControlFlow::Continue(())
}

fn summaries_for(connection: &Connection, source: &Source, wanted: &Wanted) -> Result<Option<Vec<Summary>>> {
    let is_wholly_wanted = source.first >= wanted.from && source.last <= wanted.to;
    match source.place {
        Place::Block(head) if is_wholly_wanted && source.first > wanted.summaries_after => {
            blocks::read_hours(connection, &head)
        }
        _ => Ok(None),
    }
}

/// In order of their first times.
fn sources(connection: &Connection, wanted: &Wanted) -> Result<Vec<Source>> {
    let mut sources = Vec::new();
    let mut has_blocks = true;
    if format1::is_present(connection)? {
        // A file on a full disk may not have its new tables yet.
        has_blocks = connection.table_exists(None, "blocks")?;
        for bucket in format1::buckets(connection)? {
            if bucket.last < wanted.from || bucket.first > wanted.to {
                continue;
            }
            for &series in wanted.all_series {
                let place = Place::Format1 { bucket: bucket.id, series };
                sources.push(Source { first: bucket.first, last: bucket.last, place });
            }
        }
    }
    if has_blocks {
        for &series in wanted.all_series {
            for head in blocks::heads_in(connection, series, wanted.from, wanted.to)? {
                sources.push(Source { first: head.first, last: head.last, place: Place::Block(head) });
            }
        }
    }
    sources.sort_by_key(|source| source.first);
    Ok(sources)
}
