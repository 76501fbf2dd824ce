//! A digital-twin daemon: IFC rooms and live MQTT readings, answered in SPARQL.
//!
//! The stable interface is the `roomtwin` command with its topics, routes and vocabulary.
//! The library offers only [`main`]. The `roomtwin-*` crates under it are not published and are no stable API;
//! `docs/architecture.md` maps them.
#![warn(missing_docs)]

mod cli;
mod config;
mod daemon;
mod files;
mod folder;
mod http;
mod live;
mod moment;
mod mqtt;
mod net;
mod timers;
mod transfer;

pub use cli::main;

// The limit on a query's memory depends on it.
#[global_allocator]
static ALLOCATOR: roomtwin_graph::MeteredAllocator = roomtwin_graph::MeteredAllocator;
