//! Why no draft can be made. The caller adds the name of the file.

use crate::list::Cause;

pub const MAX_NAMES: usize = 200_000;

#[derive(Debug, thiserror::Error)]
pub enum DraftError {
    #[error(transparent)]
    Unreadable(#[from] Cause),
    #[error(
        "no header row was found. Give a table with a column topic or name, a BACnet EDE file, \
         or an ETS export of group addresses"
    )]
    NoNames,
    #[error("there are more than {MAX_NAMES} names")]
    TooManyNames,
    #[error("the template has {{{0}}}, and the file has no such column; it has {1}")]
    UnknownPlaceholder(String, String),
    #[error("no header row with the columns abbreviation and means was found")]
    NoAbbreviations,
    #[error("line {0}: {1:?} is no Brick class, nor a word of one")]
    UnknownMeaning(usize, String),
    #[error("it is there already, and is no point list in CSV to add to: choose another name")]
    NoPointList,
}
