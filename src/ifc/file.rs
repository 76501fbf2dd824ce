//! A file that is indexed once, for its model, its properties and its bodies.

use bytes::Bytes;
use roomtwin_core::model::Model;
use roomtwin_core::properties::FileProperties;

use crate::step::StepFile;
use crate::{FileBodies, IfcError, bodies, property_sets, reader};

/// An `.ifc` or `.ifczip` file. It holds the whole text.
pub struct IfcFile {
    name: String,
    step: StepFile,
}

impl IfcFile {
    /// `name` is used in messages.
    pub fn open(name: &str, bytes: Bytes) -> Result<Self, IfcError> {
        let step = StepFile::open(bytes).map_err(|fault| IfcError { file: name.to_owned(), fault })?;
        Ok(Self { name: name.to_owned(), step })
    }

    /// A broken element is a warning in the model.
    pub fn model(&self) -> Model {
        reader::read(&self.name, &self.step)
    }

    /// A property that cannot be read is a warning in the result.
    pub fn properties(&self) -> FileProperties {
        property_sets::read(&self.name, &self.step)
    }

    /// Takes many times longer than reading the model. An element that fails is a warning, and has no body.
    pub fn bodies(&self) -> FileBodies {
        bodies::read(&self.name, &self.step)
    }
}

/// [`IfcFile::model`], where nothing else is wanted of a file.
pub fn read_file(name: &str, bytes: &[u8]) -> Result<Model, IfcError> {
    Ok(IfcFile::open(name, Bytes::copy_from_slice(bytes))?.model())
}

/// [`IfcFile::properties`], where nothing else is wanted of a file.
pub fn read_properties(name: &str, bytes: &[u8]) -> Result<FileProperties, IfcError> {
    Ok(IfcFile::open(name, Bytes::copy_from_slice(bytes))?.properties())
}

/// [`IfcFile::bodies`], where nothing else is wanted of a file.
pub fn read_bodies(name: &str, bytes: &[u8]) -> Result<FileBodies, IfcError> {
    Ok(IfcFile::open(name, Bytes::copy_from_slice(bytes))?.bodies())
}
