//! Reads a range of a damaged table from both ends, and from between the places that cannot be read.

use rusqlite::{Connection, Row};

use crate::error::Result;

/// A range that cannot be entered from either end is halved so many times, in search of good pages within it.
const MAX_HALVINGS: u32 = 12;
/// With a table's root page gone every try fails, and there is nothing to find.
const MAX_FAILURES: usize = 200_000;

pub struct Walker<'a> {
    connection: &'a Connection,
    failures: usize,
}

/// The rows that `select` gives, whose first column is the integer `key`. It ends within its `WHERE` clause.
pub struct Rows<'a> {
    pub select: &'a str,
    pub key: &'a str,
}

/// Is given each row. It tells whether the row was sound, and its error ends the walk.
pub type Visit<'a> = dyn FnMut(&Row) -> Result<bool> + 'a;

impl<'a> Walker<'a> {
    pub fn new(connection: &'a Connection) -> Self {
        Self { connection, failures: 0 }
    }

    /// Gives the ranges of keys in which rows may be missing, in no order.
    pub fn walk(&mut self, rows: &Rows, (first, last): (i64, i64), visit: &mut Visit) -> Result<Vec<(i64, i64)>> {
        let (mut gaps, mut ranges) = (Vec::new(), vec![(first, last, 0)]);
        while let Some((mut first, mut last, halvings)) = ranges.pop() {
            if self.read(rows, (&mut first, &mut last), "ASC", visit, &mut gaps)?
                || self.read(rows, (&mut first, &mut last), "DESC", visit, &mut gaps)?
            {
                continue;
            }
            if first == last || halvings == MAX_HALVINGS || self.failures > MAX_FAILURES {
                gaps.push((first, last));
            } else {
                let middle = first + (last.abs_diff(first) / 2) as i64;
                ranges.extend([(first, middle, halvings + 1), (middle + 1, last, halvings + 1)]);
            }
        }
        Ok(gaps)
    }

    /// Narrows the range by what it reads, and tells whether that was all.
    fn read(
        &mut self,
        Rows { select, key }: &Rows,
        (first, last): (&mut i64, &mut i64),
        direction: &str,
        visit: &mut Visit,
        gaps: &mut Vec<(i64, i64)>,
    ) -> Result<bool> {
        let select = format!("{select} AND {key} BETWEEN ? AND ? ORDER BY {key} {direction}");
        if let Ok(mut select) = self.connection.prepare_cached(&select)
            && let Ok(mut found) = select.query([*first, *last])
        {
            while let Ok(row) = found.next() {
                let Some(row) = row else { return Ok(true) };
                let Some(key) = row.get(0).ok().filter(|key| (*first..=*last).contains(key)) else { break };
                if !visit(row)? {
                    gaps.push((key, key));
                }
                let is_rising = direction == "ASC";
                let far_end = if is_rising { *last } else { *first };
                if key == far_end {
                    return Ok(true);
                }
                if is_rising {
                    *first = key + 1;
                } else {
                    *last = key - 1;
                }
            }
        }
        self.failures += 1;
        Ok(false)
    }
}
