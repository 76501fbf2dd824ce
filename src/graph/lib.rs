//! Twins and points as BOT and Brick triples, and SPARQL over them.

mod base;
mod building;
mod cookbook;
mod dataset;
mod format;
mod holders;
mod import;
mod live;
mod memory;
mod ontology;
mod plan;
mod query;
#[cfg(test)]
mod sample;
mod service;
mod store;
#[cfg(test)]
mod tests;
mod text;
mod view;
mod vocab;

pub use base::Base;
pub use building::BuildingGraph;
pub use cookbook::COOKBOOK;
pub use dataset::Dataset;
pub use format::{GraphFormat, TableFormat};
pub use import::TurtleFile;
pub use memory::{MeteredAllocator, release_freed_memory};
pub use plan::walk::pattern_of;
pub use query::{
    Answer, Cancel, Context, History, Limits, MAX_QUERY_BYTES, QUERY_STACK_BYTES, QueryError, Request, check_query,
    gives_triples, is_ordered, needs_bodies, parse_query, query_text,
};
pub use vocab::PREFIXES;

// The tests of the limit on a query's memory depend on it.
#[cfg(test)]
#[global_allocator]
static ALLOCATOR: MeteredAllocator = MeteredAllocator;
