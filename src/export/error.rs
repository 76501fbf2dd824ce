//! Why a twin cannot be written.

/// A request that cannot be met.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum ExportError {
    #[error("there is no storey {wanted:?}: give a range of heights such as 2.5..6, or a name ({known})")]
    UnknownStorey { wanted: String, known: String },
    #[error("no room has its floor at the heights {0}")]
    NoRoomAtHeights(String),
    #[error("only glb and obj can hold the elements' bodies")]
    ElementsUnsupported,
    #[error("the model is too large for one {0} file: write one storey at a time")]
    TooLarge(&'static str),
}
