//! What a filter says of the rows that pass it, in a form that can narrow the search before it.

use oxigraph::model::Term;
use oxigraph::model::vocab::xsd;
use spargebra::algebra::{Expression, Function};
use spargebra::term::{GroundTerm, TermPattern, Variable};

use super::walk::expression_parts;
use crate::query::number;
use crate::vocab::rt;

/// Well above the tolerance of the topological functions and the rounding of `rt:distance`.
const MARGIN: f64 = 0.05;

#[derive(Clone, Debug)]
pub enum Hint {
    /// The variable is one of these IRIs or strings.
    Among(Variable, Vec<GroundTerm>),
    /// The two things are at most so many metres apart.
    Near([TermPattern; 2], f64),
    /// The variable is a number of at most this, which matters if it turns out to hold a distance.
    AtMost(Variable, f64),
}

pub fn conjuncts(expression: Expression, found: &mut Vec<Expression>) {
    match expression {
        Expression::And(left, right) => {
            conjuncts(*left, found);
            conjuncts(*right, found);
        }
        other => found.push(other),
    }
}

/// Whether it calls one of our functions, which cost far more than a look-up.
pub fn is_costly(expression: &Expression) -> bool {
    call(expression).is_some() || expression_parts(expression).into_iter().any(is_costly)
}

pub fn from_condition(condition: &Expression) -> Option<Hint> {
    use Expression::{Equal, Greater, GreaterOrEqual, In, Less, LessOrEqual, SameTerm};
    match condition {
        Equal(a, b) | SameTerm(a, b) => among(a, [&**b]).or_else(|| among(b, [&**a])),
        In(a, items) => among(a, items),
        Less(less, more) | LessOrEqual(less, more) | Greater(more, less) | GreaterOrEqual(more, less) => {
            at_most(less, constant(more)?)
        }
        _ => match call(condition)? {
            ("closerThan", [a, b, metres]) => near(a, b, constant(metres)?),
            ("touches" | "overlaps" | "contains" | "within" | "equals", [a, b]) => near(a, b, 0.0),
            _ => None,
        },
    }
}

/// What the hints above a `BIND` say of its expression.
pub fn from_binding(variable: &Variable, expression: &Expression, above: &[Hint]) -> Option<Hint> {
    above.iter().find_map(|hint| match hint {
        Hint::AtMost(bounded, limit) if bounded == variable => at_most(expression, *limit),
        _ => None,
    })
}

/// Numbers and dates are left alone, as they can be equal without being the same term.
fn among<'a>(variable: &Expression, items: impl IntoIterator<Item = &'a Expression>) -> Option<Hint> {
    let Expression::Variable(variable) = variable else { return None };
    let mut seen = rustc_hash::FxHashSet::default();
    let mut terms = Vec::new();
    for item in items {
        if !seen.insert(item) {
            continue;
        }
        match item {
            Expression::NamedNode(iri) => terms.push(iri.clone().into()),
            Expression::Literal(text) if text.datatype() == xsd::STRING => terms.push(text.clone().into()),
            _ => return None,
        }
    }
    Some(Hint::Among(variable.clone(), terms))
}

fn at_most(expression: &Expression, limit: f64) -> Option<Hint> {
    match (expression, call(expression)) {
        (Expression::Variable(variable), _) => Some(Hint::AtMost(variable.clone(), limit)),
        (_, Some(("distance", [a, b]))) => near(a, b, limit),
        _ => None,
    }
}

fn near(a: &Expression, b: &Expression, metres: f64) -> Option<Hint> {
    let term = |expression: &Expression| match expression {
        Expression::Variable(variable) => Some(variable.clone().into()),
        Expression::NamedNode(iri) => Some(iri.clone().into()),
        _ => None,
    };
    Some(Hint::Near([term(a)?, term(b)?], metres.max(0.0) + MARGIN))
}

fn call(expression: &Expression) -> Option<(&str, &[Expression])> {
    let Expression::FunctionCall(Function::Custom(iri), arguments) = expression else { return None };
    Some((iri.as_str().strip_prefix(rt::NAMESPACE)?, arguments))
}

fn constant(expression: &Expression) -> Option<f64> {
    let Expression::Literal(literal) = expression else { return None };
    number(&Term::from(literal.clone()))
}
