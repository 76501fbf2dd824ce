//! The parts of patterns, expressions and paths.

use oxigraph::model::NamedNodeRef;
use spargebra::Query;
use spargebra::algebra::{
    AggregateExpression, Expression, GraphPattern, OrderExpression, PropertyPathExpression as Path,
};

pub fn pattern_of(query: &mut Query) -> &mut GraphPattern {
    let (Query::Select { pattern, .. }
    | Query::Ask { pattern, .. }
    | Query::Construct { pattern, .. }
    | Query::Describe { pattern, .. }) = query;
    pattern
}

/// Writes both functions once for shared and once for mutable references.
macro_rules! parts {
    ($pattern_parts:ident, $expression_parts:ident, $iter:ident $(, $mut:tt)?) => {
        /// The patterns directly inside, the left one first, and the expressions.
        pub fn $pattern_parts(
            pattern: &$($mut)? GraphPattern,
        ) -> (Vec<&$($mut)? GraphPattern>, Vec<&$($mut)? Expression>) {
            use GraphPattern::*;
            match pattern {
                Bgp { .. } | Path { .. } | Values { .. } => (vec![], vec![]),
                Join { left, right } | Lateral { left, right } | Union { left, right } | Minus { left, right } => {
                    (vec![left, right], vec![])
                }
                LeftJoin { left, right, expression } => (vec![left, right], expression.$iter().collect()),
                Filter { inner, expr: expression } | Extend { inner, expression, .. } => (vec![inner], vec![expression]),
                Graph { inner, .. } | Service { inner, .. } | Project { inner, .. } => (vec![inner], vec![]),
                Distinct { inner } | Reduced { inner } | Slice { inner, .. } => (vec![inner], vec![]),
                OrderBy { inner, expression } => {
                    let keys = expression.$iter().map(|(OrderExpression::Asc(key) | OrderExpression::Desc(key))| key);
                    (vec![inner], keys.collect())
                }
                Group { inner, aggregates, .. } => {
                    let arguments = aggregates.$iter().filter_map(|(_, aggregate)| match aggregate {
                        AggregateExpression::FunctionCall { expr, .. } => Some(expr),
                        AggregateExpression::CountSolutions { .. } => None,
                    });
                    (vec![inner], arguments.collect())
                }
            }
        }

        /// The operands, the left one first. The pattern of an `EXISTS` is not among them.
        pub fn $expression_parts(expression: &$($mut)? Expression) -> Vec<&$($mut)? Expression> {
            use Expression::*;
            match expression {
                NamedNode(_) | Literal(_) | Variable(_) | Bound(_) | Exists(_) => vec![],
                UnaryPlus(a) | UnaryMinus(a) | Not(a) => vec![a],
                Or(a, b) | And(a, b) | Equal(a, b) | SameTerm(a, b) => vec![a, b],
                Greater(a, b) | GreaterOrEqual(a, b) | Less(a, b) | LessOrEqual(a, b) => vec![a, b],
                Add(a, b) | Subtract(a, b) | Multiply(a, b) | Divide(a, b) => vec![a, b],
                If(a, b, c) => vec![a, b, c],
                In(a, items) => [&$($mut)? **a].into_iter().chain(items).collect(),
                Coalesce(items) | FunctionCall(_, items) => items.$iter().collect(),
            }
        }
    };
}

parts!(pattern_parts, expression_parts, iter);
parts!(pattern_parts_mut, expression_parts_mut, iter_mut, mut);

/// Visits a pattern and all within it, also in `EXISTS`, the inner ones first.
pub fn each_pattern(pattern: &mut GraphPattern, visit: &mut dyn FnMut(&mut GraphPattern)) {
    let (parts, expressions) = pattern_parts_mut(pattern);
    for part in parts {
        each_pattern(part, visit);
    }
    for expression in expressions {
        each_expression(expression, &mut |expression| {
            if let Expression::Exists(pattern) = expression {
                each_pattern(pattern, visit);
            }
        });
    }
    visit(pattern);
}

/// Visits an expression and its operands, but not those in the pattern of an `EXISTS`.
pub fn each_expression(expression: &mut Expression, visit: &mut dyn FnMut(&mut Expression)) {
    for part in expression_parts_mut(expression) {
        each_expression(part, visit);
    }
    visit(expression);
}

/// Visits a path and all within it, the inner ones first.
pub fn each_path(path: &mut Path, visit: &mut dyn FnMut(&mut Path)) {
    match path {
        Path::NamedNode(_) | Path::NegatedPropertySet(_) => {}
        Path::Reverse(inner) | Path::ZeroOrMore(inner) | Path::OneOrMore(inner) | Path::ZeroOrOne(inner) => {
            each_path(inner, visit);
        }
        Path::Sequence(first, second) | Path::Alternative(first, second) => {
            each_path(first, visit);
            each_path(second, visit);
        }
    }
    visit(path);
}

/// Whether a path has a step along one of the relations.
pub fn follows(path: &mut Path, relations: &[NamedNodeRef<'_>]) -> bool {
    let mut found = false;
    each_path(path, &mut |step| found |= matches!(step, Path::NamedNode(iri) if relations.contains(&iri.as_ref())));
    found
}
