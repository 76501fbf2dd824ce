//! The formats, and the one way into them.

use std::sync::Arc;

use super::selection::Selection;
use super::{glb, iges, json, obj, scene, step, svg};
use crate::geometry::Mesh;
use crate::rooms::Twin;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    Json,
    Glb,
    Obj,
    Step,
    Iges,
    Svg,
}

impl Format {
    /// The usual extension of each format.
    pub const EXTENSIONS: [&str; 6] = ["json", "glb", "obj", "step", "igs", "svg"];

    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "json" => Some(Self::Json),
            "glb" => Some(Self::Glb),
            "obj" => Some(Self::Obj),
            "step" | "stp" => Some(Self::Step),
            "igs" | "iges" => Some(Self::Iges),
            "svg" => Some(Self::Svg),
            _ => None,
        }
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Json => "application/json",
            Self::Glb => "model/gltf-binary",
            Self::Obj => "model/obj",
            Self::Step => "model/step",
            Self::Iges => "model/iges",
            Self::Svg => "image/svg+xml",
        }
    }

    /// Whether the format can carry the elements' true bodies.
    pub fn takes_elements(self) -> bool {
        matches!(self, Self::Glb | Self::Obj)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    /// A storey's name or id, or a range of heights such as `2.5..6`.
    pub storey: Option<&'a str>,
    /// The true body of each of the twin's elements, to be written too.
    pub bodies: Option<&'a [Option<Arc<Mesh>>]>,
}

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

/// Writes a twin, or one storey of it.
pub fn write(twin: &Twin, format: Format, options: &Options) -> Result<Vec<u8>, ExportError> {
    if options.bodies.is_some() && !format.takes_elements() {
        return Err(ExportError::ElementsUnsupported);
    }
    let selection = Selection::new(twin, options.storey)?;
    let layers = || scene::layers(&selection, options.bodies.unwrap_or_default());
    Ok(match format {
        Format::Json => json::write(&selection),
        Format::Glb => glb::write(&layers())?,
        Format::Obj => obj::write(&layers()).into_bytes(),
        Format::Step => step::write(&layers()).into_bytes(),
        Format::Iges => iges::write(&layers())?.into_bytes(),
        Format::Svg => svg::write(&selection).into_bytes(),
    })
}
