//! What can be told of a query without running it.

use spargebra::Query;
use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression as Path};
use spargebra::term::NamedNodePattern;

use super::QUERY_STACK_BYTES;
use super::functions::Function;
use super::guard::{Checked, parse};
use crate::Base;
use crate::plan::walk::{expression_parts, pattern_of, pattern_parts};
use crate::vocab::rt;

/// Whether its answer can depend on the bodies of elements, which are built late: it calls a spatial function, or can
/// match `rt:connectedTo`. An invalid query needs nothing.
pub fn needs_bodies(text: &str) -> bool {
    ask_parsed(text, |Checked { mut query, functions, .. }| {
        functions.iter().any(|(_, function)| !matches!(function, Function::History(_) | Function::RoomAt))
            || matches!(query, Query::Describe { .. })
            || in_pattern(pattern_of(&mut query))
    })
}

/// Whether it asks for its results in an order. The order of a subquery is lost once that is joined with anything.
pub fn is_ordered(text: &str) -> bool {
    ask_parsed(text, |mut checked| {
        let mut pattern = &*pattern_of(&mut checked.query);
        while let GraphPattern::Slice { inner, .. }
        | GraphPattern::Distinct { inner }
        | GraphPattern::Reduced { inner }
        | GraphPattern::Project { inner, .. } = pattern
        {
            pattern = inner;
        }
        matches!(pattern, GraphPattern::OrderBy { .. })
    })
}

/// Whether it is a CONSTRUCT or a DESCRIBE.
pub fn gives_triples(text: &str) -> bool {
    ask_parsed(text, |checked| matches!(checked.query, Query::Construct { .. } | Query::Describe { .. }))
}

/// Parses on a thread with a stack that is large enough. If there is none, yes is the safe answer to each question.
fn ask_parsed(text: &str, question: fn(Checked) -> bool) -> bool {
    let ask = || parse(text, &Base::default()).is_ok_and(question);
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(QUERY_STACK_BYTES).spawn_scoped(scope, ask) {
            Ok(thread) => thread.join().unwrap_or(true),
            Err(_) => true,
        }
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
    fn an_order_is_told_by_the_grammar_and_not_by_the_word() {
        for (query, expected) in [
            ("SELECT ?a { ?a a ?b } ORDER BY ?a", true),
            ("SELECT DISTINCT ?a{?a a ?b}order by desc(?a)LIMIT 3", true),
            ("SELECT ?a (COUNT(*) AS ?n) { ?a a ?b } GROUP BY ?a#\nORDER#\nBY ?n VALUES ?a { 1 }", true),
            ("SELECT ?a { ?a rdfs:label 'out of order by now' } # in any order ", false),
            ("SELECT ?a { ?a a ?b { SELECT ?b { ?b a ?c } ORDER BY ?b LIMIT 1 } }", false),
            ("SELECT {", false),
        ] {
            assert_eq!(is_ordered(query), expected, "{query}");
        }
    }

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
