//! What the readers of both formats give to the import.

use jiff::Timestamp;
use roomtwin_sensors::Value;

use super::TransferError;
use super::error::Cause;

pub struct Row<'a> {
    pub name: &'a str,
    pub time: Timestamp,
    pub cell: Cell<'a>,
}

pub enum Cell<'a> {
    /// To be read as a message's value is.
    Written { text: &'a str, unit: Option<&'a str> },
    /// The file states its type.
    Typed(Value),
    /// The file marks it as not valid.
    Invalid,
}

/// Is given each reading, or what is wrong with it, and its line.
pub type Visit<'a> = dyn FnMut(u64, Result<Row, Cause>) -> Result<(), TransferError> + 'a;
