//! A digital-twin daemon: IFC rooms and live MQTT readings, answered in SPARQL.
//!
//! The stable interface is the `roomtwin` command with its topics, routes and vocabulary.
//! The library offers only [`main`]; `docs/architecture.md` maps the inside.

mod brick;
mod cli;
mod config;
mod daemon;
mod demo;
mod export;
mod files;
mod folder;
mod geometry;
mod graph;
mod history;
mod http;
mod identity;
mod ifc;
mod live;
mod model;
mod mqtt;
mod net;
mod rooms;
mod sensors;
mod spatial;

pub use cli::main;

// The limit on a query's memory depends on it.
#[global_allocator]
static ALLOCATOR: graph::MeteredAllocator = graph::MeteredAllocator;

/// What the project's own benchmarks reach. Not a stable API.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {

    pub use crate::spatial::internals as spatial;
}
