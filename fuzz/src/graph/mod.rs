//! As much of the graph as the query guard needs.

#[path = "../../../src/graph/base.rs"]
mod base;
pub mod query;
#[path = "../../../src/graph/text.rs"]
mod text;
#[path = "../../../src/graph/vocab.rs"]
mod vocab;
#[path = "../../../src/graph/plan/walk.rs"]
pub mod walk;

mod plan {
    pub use super::walk;
}

pub use base::Base;
