//! Which variables a pattern binds, and when values may be passed into it without changing its answers.

use rustc_hash::FxHashSet;
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::{NamedNodePattern, TermPattern, Variable};

use super::walk::{expression_parts, pattern_parts, pattern_parts_mut};

pub type Variables = FxHashSet<Variable>;

/// Turns the blank nodes of patterns into variables that no query can spell.
pub fn name_blank_nodes(pattern: &mut GraphPattern) {
    match pattern {
        GraphPattern::Bgp { patterns } => {
            for triple in patterns {
                name_blank_node(&mut triple.subject);
                name_blank_node(&mut triple.object);
            }
        }
        GraphPattern::Path { subject, object, .. } => {
            name_blank_node(subject);
            name_blank_node(object);
        }
        _ => {
            for part in pattern_parts_mut(pattern).0 {
                name_blank_nodes(part);
            }
        }
    }
}

fn name_blank_node(term: &mut TermPattern) {
    if let TermPattern::BlankNode(blank) = term {
        *term = Variable::new_unchecked(blank.to_string()).into();
    }
}

/// The variables that some answer may bind.
pub fn possible(pattern: &GraphPattern) -> Variables {
    let mut variables = Variables::default();
    pattern.on_in_scope_variable(|variable| variables.extend([variable.clone()]));
    variables
}

/// Variables that every answer binds. It may miss some.
pub fn certain(pattern: &GraphPattern) -> Variables {
    match pattern {
        GraphPattern::Bgp { .. } | GraphPattern::Path { .. } => possible(pattern),
        GraphPattern::Values { variables, bindings } => {
            let mut found = Variables::default();
            for (column, variable) in variables.iter().enumerate() {
                if bindings.iter().all(|row| row[column].is_some()) {
                    found.insert(variable.clone());
                }
            }
            found
        }
        GraphPattern::Join { left, right } | GraphPattern::Lateral { left, right } => &certain(left) | &certain(right),
        GraphPattern::Union { left, right } => &certain(left) & &certain(right),
        GraphPattern::Project { inner, variables } | GraphPattern::Group { inner, variables, .. } => {
            certain(inner).into_iter().filter(|variable| variables.contains(variable)).collect()
        }
        GraphPattern::Extend { inner, variable, expression: Expression::NamedNode(_) | Expression::Literal(_) } => {
            certain(inner).into_iter().chain([variable.clone()]).collect()
        }
        _ => pattern_parts(pattern).0.first().map(|inner| certain(inner)).unwrap_or_default(),
    }
}

/// Every variable in an expression, with those of its `EXISTS` patterns.
fn mentioned(expression: &Expression, found: &mut Variables) {
    match expression {
        Expression::Variable(variable) | Expression::Bound(variable) => {
            found.insert(variable.clone());
        }
        Expression::Exists(pattern) => mentioned_in_pattern(pattern, found),
        _ => {
            for part in expression_parts(expression) {
                mentioned(part, found);
            }
        }
    }
}

fn mentioned_in_pattern(pattern: &GraphPattern, found: &mut Variables) {
    let (inner, expressions) = pattern_parts(pattern);
    match pattern {
        GraphPattern::Extend { variable, .. }
        | GraphPattern::Graph { name: NamedNodePattern::Variable(variable), .. } => {
            found.insert(variable.clone());
        }
        _ if inner.is_empty() => found.extend(possible(pattern)),
        _ => {}
    }
    for part in inner {
        mentioned_in_pattern(part, found);
    }
    for expression in expressions {
        mentioned(expression, found);
    }
}

/// Whether evaluating the pattern with `outer` already bound equals evaluating it alone and joining afterwards.
pub fn accepts(pattern: &GraphPattern, outer: &Variables) -> bool {
    let (inner, expressions) = pattern_parts(pattern);
    let mut seen = Variables::default();
    for expression in expressions {
        mentioned(expression, &mut seen);
    }
    match pattern {
        GraphPattern::Bgp { .. } | GraphPattern::Path { .. } | GraphPattern::Values { .. } => return true,
        GraphPattern::Join { .. }
        | GraphPattern::Union { .. }
        | GraphPattern::Graph { .. }
        | GraphPattern::Filter { .. } => {}
        GraphPattern::Extend { variable, .. } if !outer.contains(variable) => {}
        GraphPattern::LeftJoin { right, .. } => mentioned_in_pattern(right, &mut seen),
        _ => return false,
    }
    // An expression or an OPTIONAL must not see an outer value where it would have seen none.
    seen.retain(|variable| outer.contains(variable));
    (seen.is_empty() || seen.is_subset(&certain(inner[0]))) && inner.iter().all(|part| accepts(part, outer))
}
