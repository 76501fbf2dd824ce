//! What can go wrong with the history.

use std::io::ErrorKind;
use std::path::PathBuf;

use rusqlite::ErrorCode;

use super::aggregate::MAX_STEPS;
use super::packed::PackError;

pub type Result<T> = std::result::Result<T, HistoryError>;

#[derive(Debug, thiserror::Error)]
pub enum HistoryError {
    #[error("{}: its format {found} is newer than format {known}, which this version reads. The file is left as it is", path.display())]
    NewerFormat { path: PathBuf, found: i64, known: i64 },
    #[error("the history database: {0}")]
    Database(#[from] rusqlite::Error),
    #[error("{}: {cause}", path.display())]
    File { path: PathBuf, cause: std::io::Error },
    #[error("the history database is damaged: {0}")]
    Damaged(String),
    #[error("a block of readings is damaged: {0}")]
    DamagedBlock(PackError),
    #[error("cannot pack readings: {0}")]
    Packing(PackError),
    #[error("{} was replaced during the import: run the import again", .0.display())]
    Replaced(PathBuf),
    #[error("the range has more than {MAX_STEPS} steps with readings: ask for longer steps or a shorter range")]
    TooManySteps,
    #[error("cannot start a thread for the history: {0}")]
    Thread(std::io::Error),
}

impl HistoryError {
    pub(super) fn at(path: impl Into<PathBuf>) -> impl FnOnce(std::io::Error) -> Self {
        |cause| Self::File { path: path.into(), cause }
    }

    pub(super) fn is_damage(&self) -> bool {
        use rusqlite::Error::{FromSqlConversionFailure, IntegralValueOutOfRange, InvalidColumnType};
        match self {
            Self::Damaged(_) | Self::DamagedBlock(_) => true,
            // The tables are strict, so only damage puts a value of the wrong kind in them.
            Self::Database(FromSqlConversionFailure(..) | IntegralValueOutOfRange(..) | InvalidColumnType(..)) => true,
            Self::Database(error) => {
                matches!(error.sqlite_error_code(), Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase))
            }
            _ => false,
        }
    }

    /// SQLite has several codes for a full disk, by the file that could not grow.
    pub(super) fn may_be_full_disk(&self) -> bool {
        match self {
            Self::File { cause, .. } => matches!(cause.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded),
            Self::Database(error) => matches!(
                error.sqlite_error_code(),
                Some(ErrorCode::DiskFull | ErrorCode::SystemIoFailure | ErrorCode::CannotOpen)
            ),
            _ => false,
        }
    }
}
