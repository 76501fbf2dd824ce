//! gbXML for energy tools: spaces, storeys, zones and surfaces, with no constructions.

mod document;
mod weld;

pub use document::write;
