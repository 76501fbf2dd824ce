//! The true bodies of a building's elements, from all its files.

use std::sync::Arc;

use roomtwin_core::geometry::PlacedMesh;
use roomtwin_core::model::Warning;
use roomtwin_core::twin::Twin;
use roomtwin_ifc as ifc;

use super::{File, Refusal};

pub struct Bodies {
    /// For each element of the twin.
    pub meshes: Vec<Option<PlacedMesh>>,
    pub warnings: Vec<Warning>,
    /// False if a file's bodies could not be built at all.
    pub is_whole: bool,
}

impl Bodies {
    /// The files must be those that the twin was built from, in the same order.
    pub fn of<'a>(twin: &Twin, files: impl Iterator<Item = &'a File>) -> Self {
        let (mut read, mut warnings) = (Vec::new(), Vec::new());
        for model in files.filter_map(File::model) {
            match model.bodies() {
                Ok(bodies) => {
                    let bodies = bodies.get();
                    warnings.extend(bodies.warnings.iter().filter(|it| !twin.warnings.contains(it)).cloned());
                    read.push(bodies);
                }
                Err(refusal) => return Self::none(twin, refusal),
            }
        }
        let read: Vec<_> = read.iter().map(Arc::as_ref).collect();
        Self { meshes: ifc::element_bodies(&twin.elements, &read), warnings, is_whole: true }
    }

    fn none(twin: &Twin, cause: &Refusal) -> Self {
        Self { meshes: vec![None; twin.elements.len()], warnings: vec![no_bodies(cause)], is_whole: false }
    }
}

pub fn no_bodies(cause: &Refusal) -> Warning {
    Warning::new("no-bodies", Vec::new(), format!("the elements have no bodies: {cause}"))
}
