//! Tells whether a query's answer can depend on the bodies of elements, which are built late.

use spargebra::Query;
use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression as Path};
use spargebra::term::NamedNodePattern;

use super::QUERY_STACK_BYTES;
use super::functions::Function;
use super::guard::{Checked, parse};
use crate::graph::Base;
use crate::graph::plan::walk::{expression_parts, pattern_of, pattern_parts};
use crate::graph::vocab::rt;

/// Whether it calls a spatial function or can match `rt:connectedTo`. An invalid query needs nothing.
pub fn needs_bodies(text: &str) -> bool {
    let look = || {
        parse(text, &Base::default()).is_ok_and(|Checked { mut query, functions, .. }| {
            functions.iter().any(|(_, function)| !matches!(function, Function::History(_) | Function::RoomAt))
                || matches!(query, Query::Describe { .. })
                || in_pattern(pattern_of(&mut query))
        })
    };
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(QUERY_STACK_BYTES).spawn_scoped(scope, look);
        thread.ok().and_then(|thread| thread.join().ok()).unwrap_or(true)
    })
}

fn in_pattern(pattern: &GraphPattern) -> bool {
    let (inner, expressions) = pattern_parts(pattern);
    match pattern {
        GraphPattern::Bgp { patterns } => patterns.iter().any(|triple| match &triple.predicate {
            NamedNodePattern::NamedNode(predicate) => *predicate == rt::CONNECTED_TO,
            NamedNodePattern::Variable(_) => true,
        }),
        GraphPattern::Path { path, .. } => in_path(path),
        _ => inner.into_iter().any(in_pattern) || expressions.into_iter().any(in_expression),
    }
}

fn in_expression(expression: &Expression) -> bool {
    match expression {
        Expression::Exists(pattern) => in_pattern(pattern),
        _ => expression_parts(expression).into_iter().any(in_expression),
    }
}

fn in_path(path: &Path) -> bool {
    match path {
        Path::NamedNode(predicate) => *predicate == rt::CONNECTED_TO,
        Path::NegatedPropertySet(_) => true,
        Path::Reverse(inner) | Path::ZeroOrMore(inner) | Path::OneOrMore(inner) | Path::ZeroOrOne(inner) => {
            in_path(inner)
        }
        Path::Sequence(first, second) | Path::Alternative(first, second) => in_path(first) || in_path(second),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_queries_that_can_see_bodies_need_them() {
        for (query, expected) in [
            ("ASK { ?a rt:roomBeside+ ?b ; brick:hasPoint ?p FILTER (rt:mean(?p, '1h') > 1) }", false),
            ("ASK { ?a a rt:Wall FILTER EXISTS { ?a (a|rt:connectedTo)+ ?b } }", true),
            ("SELECT (rt:volume(?a) AS ?v) { ?a a rt:Wall }", true),
            ("ASK { ?a ?p ?b }", true),
            ("DESCRIBE <urn:roomtwin:main:wall>", true),
            ("ASK {", false),
        ] {
            assert_eq!(needs_bodies(query), expected, "{query}");
        }
    }
}
