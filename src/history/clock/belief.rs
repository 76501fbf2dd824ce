//! When the system's clock is doubted, and what is then taken for the time. All numbers are microseconds.
//!
//! A long pause between two runs looks just like a clock that is ahead. So age is counted from the lowest offset that was
//! seen within the last `age` of running time: nothing is deleted early, and all is deleted in the end.

use jiff::SignedDuration;
use serde::{Deserialize, Serialize};

const SECOND: i64 = 1_000_000;
const HOUR: i64 = 3600 * SECOND;
const DAY: i64 = 24 * HOUR;

/// NTP's ordinary steps are smaller.
const TOLERANCE: i64 = 60 * SECOND;
/// The start of 2020. Clocks that were never set begin in 1970, in 2000 or at their firmware's date.
const NEVER_SET_BEFORE: i64 = 1_577_836_800 * SECOND;
/// The first of December 2026, when this code did not yet exist. A clock that falls back behind it is wrong.
const RELEASED: i64 = 1_796_083_200 * SECOND;
/// A server is seldom off for longer.
const LONGEST_PAUSE: i64 = 30 * DAY;
/// A board with no battery boots at the time when it stopped, and NTP adds the pause within this time.
const SETTLING_TIME: i64 = 15 * 60 * SECOND;
/// After that, a step forward by more is not that of a virtual machine that was paused.
const LONGEST_STEP: i64 = HOUR / 2;
/// A changed clock is believed once it has held for ten times the change, or for a day.
const HOLD_FACTOR: i64 = 10;
const LONGEST_DOUBT: i64 = DAY;
/// The record is saved each minute, so it must stay small. Each long pause adds a mark.
const MAX_MARKS: usize = 32;

/// What outlives a restart.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Record {
    pub running: i64,
    trusted_offset: Option<i64>,
    /// The running time at which the present doubt began.
    doubted_since: Option<i64>,
    /// In order of time, and so of rising offset: a mark is dropped when a lower one follows.
    marks: Vec<Mark>,
    /// The time of the newest reading, and the running time at which it came.
    newest_reading: Option<(i64, i64)>,
}

/// An offset, and the running time at which it was last seen.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Mark {
    offset: i64,
    until: i64,
}

impl Record {
    pub fn beginning_at(time: Option<i64>) -> Self {
        match time {
            Some(time) if time >= NEVER_SET_BEFORE => {
                Self { trusted_offset: Some(time), marks: vec![Mark { offset: time, until: 0 }], ..Self::default() }
            }
            _ => Self::default(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubt {
    Impossible,
    Behind,
    Ahead,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Correction {
    pub by: SignedDuration,
    /// The clock is trusted again.
    pub is_final: bool,
}

pub struct Belief {
    pub record: Record,
    pub doubt: Option<Doubt>,
    /// The offset with which readings are stamped.
    pub stamp_offset: i64,
    /// Counts the changes to the record that a kill must not lose.
    pub changes: u64,
    /// The system's time at the last look.
    wall: i64,
    /// How far that was ahead of the trusted time.
    lead: i64,
}

impl Belief {
    pub fn new(record: Record) -> Self {
        let stamp_offset = record.trusted_offset.unwrap_or(RELEASED - record.running);
        Self { record, doubt: None, stamp_offset, changes: 1, wall: 0, lead: 0 }
    }

    pub fn observe(&mut self, wall: i64, running: i64) -> Option<Correction> {
        let offset = wall - running;
        self.wall = wall;
        self.lead = self.record.trusted_offset.map_or(0, |trusted| offset - trusted);
        let (doubt_before, stamp_offset_before) = (self.doubt, self.stamp_offset);
        self.doubt = self.judge(running);
        if self.doubt.is_some() {
            self.record.doubted_since.get_or_insert(running);
        } else {
            self.record.trusted_offset = Some(offset);
            self.record.doubted_since = None;
        }
        if self.doubt != Some(Doubt::Impossible) {
            self.stamp_offset = offset;
            self.mark(offset, running);
        }
        let step = self.stamp_offset - stamp_offset_before;
        let has_changed = self.doubt != doubt_before || step.abs() > TOLERANCE;
        self.changes += u64::from(has_changed);
        if !has_changed || doubt_before.is_none() {
            return None;
        }
        Some(Correction { by: SignedDuration::from_micros(step), is_final: self.doubt.is_none() })
    }

    fn judge(&self, running: i64) -> Option<Doubt> {
        let is_behind = self.lead < -TOLERANCE;
        if self.wall < NEVER_SET_BEFORE || (is_behind && self.wall < RELEASED) {
            return Some(Doubt::Impossible);
        }
        // The first time that can be right after an impossible one is a new start.
        let is_settling = running - self.record.running < SETTLING_TIME || self.doubt == Some(Doubt::Impossible);
        let is_ahead = self.lead > if is_settling { LONGEST_PAUSE } else { LONGEST_STEP };
        let hold = self.lead.abs().saturating_mul(HOLD_FACTOR).min(LONGEST_DOUBT);
        let has_held = self.record.doubted_since.is_some_and(|since| running - since >= hold);
        if has_held && self.doubt != Some(Doubt::Impossible) {
            None
        } else if is_behind {
            Some(Doubt::Behind)
        } else if is_ahead {
            Some(Doubt::Ahead)
        } else {
            None
        }
    }

    fn mark(&mut self, offset: i64, running: i64) {
        let marks = &mut self.record.marks;
        while marks.last().is_some_and(|last| last.offset >= offset - TOLERANCE) {
            marks.pop();
        }
        marks.push(Mark { offset, until: running });
        if marks.len() > MAX_MARKS {
            // The two that differ least become one, which errs towards keeping.
            let closest =
                (1..marks.len() - 1).min_by_key(|&index| marks[index].offset - marks[index - 1].offset).unwrap_or(1);
            let removed = marks.remove(closest);
            marks[closest - 1].until = removed.until;
        }
    }

    pub fn note_newest_reading(&mut self, time: i64, running: i64) {
        if self.record.newest_reading.is_none_or(|(newest, _)| time > newest) {
            self.record.newest_reading = Some((time, running));
        }
    }

    /// The earliest that it can be now, by all that was seen within the last `window` of running time.
    pub fn earliest_now(&self, running: i64, window: i64) -> i64 {
        let mut offset = self.stamp_offset;
        if let Some(mark) = self.record.marks.iter().find(|mark| running - mark.until < window) {
            offset = offset.min(mark.offset);
        }
        // A clock that was wrong from the first start has left no other mark. The sensors' own times still tell.
        if let Some((time, came_at)) = self.record.newest_reading {
            offset = offset.min((time - came_at).saturating_add(window / 2));
        }
        running + offset
    }

    pub fn latest_now(&self, running: i64) -> i64 {
        match self.doubt {
            Some(Doubt::Impossible) => i64::MAX,
            Some(Doubt::Behind) => running + self.stamp_offset - self.lead,
            Some(Doubt::Ahead) | None => running + self.stamp_offset,
        }
    }

    pub fn reason(&self) -> Option<String> {
        let wall = super::timestamp(self.wall);
        let lead = match self.lead.abs() {
            lead if lead >= 2 * DAY => format!("{} days", lead / DAY),
            lead => format!("{} minutes", lead / (60 * SECOND)),
        };
        Some(match self.doubt? {
            Doubt::Impossible => format!(
                "it shows {wall:.0}, which cannot be right. Readings that carry no time get an estimated one, which is corrected when the clock is set"
            ),
            Doubt::Behind => format!("it shows {wall:.0}, which is {lead} behind the time that it showed before"),
            Doubt::Ahead => format!(
                "it shows {wall:.0}, which is {lead} ahead of the time that it showed before. Those {lead} do not count towards the age of stored readings"
            ),
        })
    }
}
