//! Runs SPARQL on Oxigraph's evaluator, within limits that no query can pass.

mod budget;
mod error;
mod functions;
mod guard;
mod history;
mod inspect;
mod number;
mod routes;
mod run;
mod scan;
mod scope;
mod syntax;
#[cfg(test)]
mod tests;

pub use budget::{Cancel, Limits};
pub use error::{MAX_QUERY_BYTES, QueryError};
pub use functions::function_iris;
pub use guard::{check_query, parse_query, query_text};
pub use history::History;
pub use inspect::{gives_triples, is_ordered, needs_bodies};
pub use number::number;
pub use run::{Answer, Context, QUERY_STACK_BYTES, Request};
