//! The formats, and the one way into them.

use roomtwin_core::geometry::PlacedMesh;
use roomtwin_core::twin::Twin;

use super::selection::Selection;
use super::{ExportError, gbxml, glb, ifc, iges, json, obj, scene, step, svg};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    Json,
    Glb,
    Obj,
    Step,
    Iges,
    Svg,
    Ifc,
    Gbxml,
}

impl Format {
    /// The usual extension of each format.
    pub const EXTENSIONS: [&str; 8] = ["json", "glb", "obj", "step", "igs", "svg", "ifc", "gbxml"];

    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "json" => Some(Self::Json),
            "glb" => Some(Self::Glb),
            "obj" => Some(Self::Obj),
            "step" | "stp" => Some(Self::Step),
            "igs" | "iges" => Some(Self::Iges),
            "svg" => Some(Self::Svg),
            "ifc" => Some(Self::Ifc),
            // OpenStudio opens only files that end so.
            "gbxml" | "xml" => Some(Self::Gbxml),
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
            Self::Ifc => "application/x-step",
            Self::Gbxml => "application/xml",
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
    pub bodies: Option<&'a [Option<PlacedMesh>]>,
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
        Format::Ifc => ifc::write(&selection).into_bytes(),
        Format::Gbxml => gbxml::write(&selection).into_bytes(),
    })
}
