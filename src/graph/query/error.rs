//! Why a query has no answer.

pub const MAX_QUERY_BYTES: usize = 64 << 10;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum QueryError {
    /// It is not SPARQL, asks for what we do not offer, or is too complex.
    #[error("{0}")]
    Invalid(String),
    #[error("the query is longer than {} KiB", MAX_QUERY_BYTES >> 10)]
    TooLong,
    #[error("the result is larger than {limit} bytes; ask for less, or page it with LIMIT and OFFSET")]
    ResultTooLarge { limit: usize },
    #[error("the query needs more than {limit} bytes of memory; look for patterns that share no variable")]
    OutOfMemory { limit: usize },
    #[error("the query was stopped before it finished")]
    Cancelled,
    #[error("the query failed: {0}")]
    Failed(String),
}

impl QueryError {
    pub fn too_complex(cause: impl std::fmt::Display) -> Self {
        Self::Invalid(format!("the query is too complex: {cause}"))
    }
}
