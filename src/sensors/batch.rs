//! What the point table hands on, and what it gets back after a restart.

use std::sync::Arc;

use jiff::SignedDuration;

use super::Reading;

/// All that a run of messages brought. It is stored in one transaction.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    pub records: Vec<Record>,
    /// They apply after the records, in order.
    pub changes: Vec<Change>,
}

impl Batch {
    pub fn is_empty(&self) -> bool {
        self.records.is_empty() && self.changes.is_empty()
    }
}

/// An accepted reading.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    pub point: Arc<str>,
    pub reading: Reading,
    /// It is the point's last value. A late reading is for the history only.
    pub is_latest: bool,
    /// It has its time from our clock, while that was doubtful.
    pub is_provisional: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    /// An unbound point has joined its room, and takes its readings along.
    Rename {
        from: Arc<str>,
        to: Arc<str>,
    },
    /// Adds or replaces a note that must outlive a restart. Only the point table reads its JSON.
    Remember {
        key: String,
        note: String,
    },
    Forget {
        key: String,
    },
    /// The clock was set, so the provisional readings move. If it is trusted again, they are provisional no longer.
    Retime {
        by: SignedDuration,
        is_final: bool,
    },
}

/// The state of the point table, as the stored batches add up to.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Saved {
    /// Each key with its note.
    pub notes: Vec<(String, String)>,
    pub last_values: Vec<(Arc<str>, Reading)>,
}
