//! What a file says of its things beside their shapes: properties, materials and classifications. Only the graph reads it.

use serde::{Deserialize, Serialize};

use crate::model::Warning;

/// What several things share is here once, and is referred to by index.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct FileProperties {
    pub things: Vec<Description>,
    pub sets: Vec<PropertySet>,
    /// The values of each property. A list, a range or a nested property has several.
    pub properties: Vec<Vec<PropertyValue>>,
    /// What each thing is made of.
    pub materials: Vec<Vec<Material>>,
    pub classifications: Vec<Classification>,
    pub warnings: Vec<Warning>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Description {
    /// The `#` number in the file.
    pub entity: u32,
    pub global_id: String,
    pub type_name: Option<String>,
    pub own_sets: Vec<usize>,
    pub type_sets: Vec<usize>,
    /// Its own, or else its type's.
    pub materials: Vec<usize>,
    pub classifications: Vec<usize>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct PropertySet {
    pub name: String,
    pub properties: Vec<usize>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct PropertyValue {
    /// A part of a property has its whole's name in front: `Layer.Width`.
    pub name: Box<str>,
    pub value: Value,
    pub unit: Option<Box<str>>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub enum Value {
    /// In the SI unit whose symbol stands beside it.
    Number(f64),
    Integer(i64),
    Boolean(bool),
    /// IFC's third truth value.
    Unknown,
    Text(Box<str>),
    /// A date, with or without a time, as the file has it.
    Date(Box<str>),
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Material {
    pub name: Option<String>,
    /// In metres, for a layer.
    pub thickness: Option<f64>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Classification {
    pub system: Option<String>,
    pub code: Option<String>,
    pub name: Option<String>,
}
