//! The formats in which a whole building can be written.

use crate::export;
use crate::graph::GraphFormat;

#[derive(Clone, Copy)]
pub enum Format {
    Geometry(export::Format),
    Graph(GraphFormat),
}

impl Format {
    pub fn from_extension(extension: &str) -> Result<Self, String> {
        let geometry = export::Format::from_extension(extension).map(Self::Geometry);
        geometry.or(GraphFormat::from_extension(extension).map(Self::Graph)).ok_or_else(|| {
            let known = export::Format::EXTENSIONS.join(", ");
            format!("there is no format {extension:?}: the extension must be one of {known}, ttl, nt, jsonld")
        })
    }

    /// Refuses options that the format has no use for.
    pub fn check(self, storey: bool, elements: bool) -> Result<(), String> {
        match self {
            Self::Graph(_) if storey => Err("a graph holds the whole building, so no storey can be chosen".into()),
            Self::Geometry(format) if format.takes_elements() => Ok(()),
            _ if elements => Err(export::ExportError::ElementsUnsupported.to_string()),
            _ => Ok(()),
        }
    }
}
