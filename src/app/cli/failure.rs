//! How a command ends.

/// Why a command did not do its work.
pub(super) enum Failure {
    Input(String),
    Usage(String),
    /// Only under systemd, where any other failure brings a restart.
    NoUseRestarting(String),
}

impl Failure {
    pub fn usage(error: impl std::error::Error) -> Self {
        Self::Usage(error.to_string())
    }
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Input(error.to_string())
    }
}

pub(super) type Outcome<T = ()> = Result<T, Failure>;
