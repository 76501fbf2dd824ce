//! Runs SPARQL on Oxigraph's evaluator, within limits that no query can pass.

mod bodies;
mod budget;
mod error;
mod functions;
mod guard;
mod history;
mod memory;
mod run;
mod scan;
mod scope;
mod syntax;
#[cfg(test)]
mod tests;

pub use bodies::needs_bodies;
pub use budget::{Cancel, Limits};
pub use error::QueryError;
pub use functions::number;
pub use guard::{MAX_QUERY_BYTES, check_query, query_text};
pub use history::{History, Summary};
pub use memory::MeteredAllocator;
pub use run::{Answer, Context, QUERY_STACK_BYTES, Request};
