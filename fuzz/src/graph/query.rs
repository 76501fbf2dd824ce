//! The query guard, with one function in place of the spatial ones.

#[path = "../../../src/graph/query/error.rs"]
mod error;
#[path = "../../../src/graph/query/guard.rs"]
pub mod guard;
#[path = "../../../src/graph/query/scan.rs"]
mod scan;
#[path = "../../../src/graph/query/syntax.rs"]
mod syntax;

use error::QueryError;
use guard::MAX_QUERY_BYTES;

mod functions {
    pub const FUNCTIONS: [(&str, Function); 1] = [("distance", Function)];

    #[derive(Clone, Copy)]
    pub struct Function;

    impl Function {
        pub fn named(iri: oxrdf::NamedNodeRef) -> Option<Self> {
            iri.as_str().ends_with("#distance").then_some(Self)
        }

        pub fn parameters(self) -> &'static [&'static str] {
            &["a", "b"]
        }
    }
}
