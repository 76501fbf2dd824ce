//! Why a file is refused, and why one shape in it is left out with a warning.

/// A file that was refused, and why.
#[derive(Debug, thiserror::Error)]
#[error("{file}: {fault}")]
pub struct IfcError {
    pub file: String,
    pub fault: Fault,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Fault {
    #[error("the file is empty")]
    Empty,
    #[error("this is not an IFC file: line 1 should be `ISO-10303-21;`")]
    NotStep,
    #[error("this is ifcXML, which is not read; export the model as .ifc or .ifczip")]
    Xml,
    #[error("the file is cut short at line {line}: `END-ISO-10303-21;` is missing, so it may still be being copied")]
    CutShort { line: usize },
    #[error("line {line} holds NUL bytes: the file is damaged, or still being copied")]
    Unwritten { line: usize },
    #[error("this is a STEP file without an IfcProject or any building element, so it is not an IFC model")]
    NotIfc,
    #[error("the model has {size} bytes, over the limit of {limit}")]
    TooLarge { size: u64, limit: u64 },
    #[error("the archive unpacks to {size} bytes, over the limit of {limit} for its size")]
    UnpacksTooLarge { size: u64, limit: u64 },
    #[error("the archive is damaged or cut short: {0}")]
    Archive(String),
    #[error("the archive must hold one .ifc file, and holds {0}")]
    ModelsInArchive(usize),
    #[error("line {line}: the project's length unit is not a usable length")]
    LengthUnit { line: usize },
}

/// Why one product has no shape. Each message follows "the shape of … cannot be built:".
#[derive(Debug, thiserror::Error)]
pub enum MeshError {
    #[error("a record of it is missing or cannot be parsed")]
    BrokenRecord,
    #[error("its placement is broken or refers to itself ({0})")]
    BrokenPlacement(ifc_lite_geometry::Error),
    #[error("its placement is absurdly far away")]
    FarPlacement,
    #[error("a face refers to a point that does not exist")]
    MissingPoint,
    #[error("it has no faces")]
    Empty,
    #[error("its coordinates are not numbers, or absurdly large")]
    BadCoordinates,
    #[error(transparent)]
    Library(#[from] ifc_lite_geometry::Error),
    #[error("the geometry library failed on it")]
    LibraryPanic,
}
