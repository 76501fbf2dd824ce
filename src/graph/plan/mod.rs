//! Rewrites a query so that Oxigraph's evaluator, which has no statistics, takes its patterns in a good order.
//!
//! The order is fixed with `LATERAL`, which the evaluator runs as a loop of index look-ups and never reorders.

mod graphs;
mod hints;
mod idioms;
mod names;
mod order;
mod rewrite;
mod step;
mod variables;
pub mod walk;

pub use graphs::split_by_graph;
pub use idioms::apply_idioms;
pub use names::use_our_names;
pub use rewrite::plan;
pub use step::Statistics;
