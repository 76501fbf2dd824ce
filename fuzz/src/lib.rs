//! The parsers, compiled from the daemon's own source without its hundreds of dependencies.
//!
//! What they import from the rest of the daemon has a small stand-in here.
#![allow(unused, reason = "only a part of each module is reached from here")]

// The query guard takes no more than RDF terms from Oxigraph.
extern crate self as oxigraph;

#[path = "../../src/brick/mod.rs"]
mod brick;
#[path = "../../src/geometry/mod.rs"]
mod geometry;
mod graph;
#[path = "../../src/identity/mod.rs"]
mod identity;
#[path = "../../src/model/mod.rs"]
mod ifc_model;
mod rooms;
#[path = "../../src/sensors/mod.rs"]
mod sensors;
mod targets;

mod model {
    pub use oxrdf::{NamedNode, NamedNodeRef, vocab};

    pub use crate::ifc_model::*;
}

pub use targets::{payload, point_list, query};
