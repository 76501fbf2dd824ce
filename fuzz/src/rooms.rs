//! The twin's types, without the geometry that builds it.

#[path = "../../src/rooms/twin.rs"]
mod twin;

pub use twin::*;

#[derive(Clone, Debug)]
pub struct ZoneRow {
    pub line: usize,
    pub zone: String,
    pub room: String,
}
