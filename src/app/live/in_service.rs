//! All buildings at one moment. A reload makes a new set and swaps it in.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::Timestamp;
use roomtwin_graph::{Base, Dataset};
use serde::Serialize;

use crate::folder::Assembly;

pub struct InService {
    pub buildings: BTreeMap<String, Building>,
    pub dataset: Dataset,
    /// The model folder has been gone through once.
    pub scanned: bool,
    /// Why the model folder cannot be read.
    pub error: Option<String>,
}

#[derive(PartialEq)]
pub struct Building {
    /// Grows by one whenever the files in service change.
    pub revision: u64,
    pub loaded: Option<Timestamp>,
    /// None while no file is usable.
    pub assembly: Option<Arc<Assembly>>,
    pub files: Vec<FileReport>,
    /// A fault that is not one file's.
    pub fault: Option<String>,
}

#[derive(Clone, PartialEq, Serialize)]
pub struct FileReport {
    pub name: String,
    /// This or an earlier version of it is part of the building.
    pub in_service: bool,
    pub error: Option<String>,
}

/// What goes out on `events/<building>`, and to browsers.
#[derive(Serialize)]
pub struct StampedEvent {
    pub building: String,
    pub time: Timestamp,
    #[serde(flatten)]
    pub event: BuildingEvent,
}

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "kebab-case")]
pub enum BuildingEvent {
    Loaded { revision: u64, added: Vec<String>, changed: Vec<String>, removed: Vec<String> },
    Deleted { removed: Vec<String> },
    Refused { error: String },
    Unavailable { error: String },
    QueryFailed { query: String, error: String },
}

impl InService {
    pub fn new(base: &Base, buildings: BTreeMap<String, Building>, scanned: bool, error: Option<String>) -> Self {
        let graphs = buildings.values().filter_map(|building| Some(building.assembly.as_ref()?.graph.clone()));
        Self { dataset: Dataset::new(base, graphs.collect()), buildings, scanned, error }
    }

    pub fn assemblies(&self) -> impl Iterator<Item = (&str, &Arc<Assembly>)> {
        self.buildings.iter().filter_map(|(name, building)| Some((name.as_str(), building.assembly.as_ref()?)))
    }

    /// Every model has been read, down to the bodies of its elements.
    pub fn is_complete(&self) -> bool {
        self.scanned && self.assemblies().all(|(_, assembly)| assembly.is_complete())
    }
}

impl Building {
    /// Why what is in service differs from what is in the folder.
    pub fn error(&self) -> Option<String> {
        let all: Vec<_> = self.files.iter().map(|file| &file.error).chain([&self.fault]).flatten().cloned().collect();
        (!all.is_empty()).then(|| all.join("\n"))
    }
}
