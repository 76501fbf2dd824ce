//! The formats in which a whole building can be written.

use roomtwin_export as export;
use roomtwin_graph::GraphFormat;

#[derive(Clone, Copy)]
pub enum Format {
    Geometry(export::Format),
    Graph(GraphFormat),
    RoomList,
}

#[derive(Debug, thiserror::Error)]
pub enum FormatError {
    #[error(
        "there is no format {0:?}: the extension must be one of {known}, ttl, nt, jsonld, csv",
        known = export::Format::EXTENSIONS.join(", ")
    )]
    Unknown(String),
    #[error("a graph holds the whole building, so no storey can be chosen")]
    StoreyInGraph,
    #[error(transparent)]
    Export(#[from] export::ExportError),
}

impl Format {
    pub fn from_extension(extension: &str) -> Result<Self, FormatError> {
        if let Some(format) = export::Format::from_extension(extension) {
            return Ok(Self::Geometry(format));
        }
        if extension.eq_ignore_ascii_case("csv") {
            return Ok(Self::RoomList);
        }
        match GraphFormat::from_extension(extension) {
            Some(format) => Ok(Self::Graph(format)),
            None => Err(FormatError::Unknown(extension.to_owned())),
        }
    }

    /// Refuses options that the format has no use for.
    pub fn check(self, storey: bool, elements: bool) -> Result<(), FormatError> {
        match self {
            Self::Graph(_) if storey => Err(FormatError::StoreyInGraph),
            Self::Geometry(format) if format.takes_elements() => Ok(()),
            _ if elements => Err(export::ExportError::ElementsUnsupported.into()),
            _ => Ok(()),
        }
    }
}
