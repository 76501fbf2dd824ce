//! What can go wrong with the history.

use std::path::PathBuf;

use rusqlite::ErrorCode;

use super::aggregate::MAX_STEPS;

#[derive(Debug, thiserror::Error)]
pub enum HistoryError {
    #[error("{}: its format {found} is newer than format {known}, which this version reads. The file is left as it is", path.display())]
    NewerFormat { path: PathBuf, found: i64, known: i64 },
    #[error("the history database: {0}")]
    Database(#[from] rusqlite::Error),
    #[error("{}: {cause}", path.display())]
    File { path: PathBuf, cause: std::io::Error },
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
        let Self::Database(error) = self else { return false };
        matches!(error.sqlite_error_code(), Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase))
    }
}
