//! One part of a join, with an estimate of how many rows it gives.

use oxigraph::model::{NamedNode, Term};
use spargebra::algebra::{GraphPattern, PropertyPathExpression as Path};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern, Variable};

use super::hints::Hint;
use super::variables::{Variables, certain};
use super::walk::pattern_parts;
use crate::store::Spread;
use crate::vocab::internal;

/// How many times more nodes a path with `*` or `+` is taken to reach than one step of it.
const REPEATS: f64 = 10.0;
/// For a pattern with a variable predicate.
const PREDICATES: f64 = 10.0;
/// A row that comes to `VALUES` with a value of its own is taken to be among them half of the time.
const ROWS_IN_PER_MATCH: f64 = 2.0;
/// A room touches about so many things. More are near it as the area within reach grows, with the square of the distance.
const THINGS_TOUCHING: f64 = 20.0;
const THINGS_PER_METRE_SQUARED: f64 = 4.0;

pub trait Statistics {
    /// `None` stands for a variable.
    fn spread(&self, terms: [Option<Term>; 3]) -> Spread;
}

pub struct Step {
    pub pattern: GraphPattern,
    pub binds: Vec<Variable>,
    pub size: Size,
    /// It repeats what a filter checks anyway, and is of use only while one of its variables is unbound.
    pub is_hint: bool,
}

pub enum Size {
    /// So many rows, divided by a number for each variable that is already bound.
    Rows(f64, Vec<(Variable, f64)>),
    /// A search around one bound end.
    Around([Option<Variable>; 2], f64),
    Sum(Vec<Size>),
    Least(Vec<Size>),
}

impl Size {
    /// Rows out for each row in.
    pub fn rows(&self, is_bound: &impl Fn(&Variable) -> bool) -> f64 {
        match self {
            Self::Rows(rows, divisors) => {
                let mut rows = *rows;
                for (variable, divisor) in divisors {
                    if is_bound(variable) {
                        rows /= divisor.max(1.0);
                    }
                }
                rows
            }
            Self::Around(ends, rows) if ends.iter().any(|end| end.as_ref().is_none_or(is_bound)) => *rows,
            Self::Around(..) => f64::INFINITY,
            Self::Sum(parts) => parts.iter().map(|part| part.rows(is_bound)).sum(),
            Self::Least(parts) => parts.iter().map(|part| part.rows(is_bound)).reduce(f64::min).unwrap_or(1.0),
        }
    }

    fn of(pattern: &GraphPattern, statistics: &dyn Statistics) -> Self {
        let parts = || pattern_parts(pattern).0.into_iter().map(|part| Self::of(part, statistics)).collect();
        match pattern {
            GraphPattern::Bgp { patterns } => {
                Self::Least(patterns.iter().map(|triple| Self::of_triple(triple, statistics)).collect())
            }
            GraphPattern::Path { subject, path, object } => {
                let spread = path_spread(path, [constant(subject), constant(object)], statistics);
                Self::of_spread(spread, [variable(subject), None, variable(object)])
            }
            GraphPattern::Values { variables, bindings } => {
                let rows = bindings.len() as f64;
                Self::Rows(
                    rows,
                    variables.iter().map(|variable| (variable.clone(), rows * ROWS_IN_PER_MATCH)).collect(),
                )
            }
            GraphPattern::Union { .. } => Self::Sum(parts()),
            GraphPattern::LeftJoin { left, .. } => Self::of(left, statistics),
            _ => Self::Least(parts()),
        }
    }

    fn of_triple(triple: &TriplePattern, statistics: &dyn Statistics) -> Self {
        let terms = [&triple.subject, &triple.predicate.clone().into(), &triple.object];
        Self::of_spread(statistics.spread(terms.map(constant)), terms.map(variable))
    }

    fn of_spread(spread: Spread, variables: [Option<Variable>; 3]) -> Self {
        let divisors = variables.into_iter().zip([spread.subjects, PREDICATES, spread.objects]);
        Self::Rows(spread.triples, divisors.filter_map(|(variable, by)| Some((variable?, by))).collect())
    }
}

impl Step {
    pub fn new(pattern: GraphPattern, statistics: &dyn Statistics) -> Self {
        Self {
            binds: certain(&pattern).into_iter().collect(),
            size: Size::of(&pattern, statistics),
            pattern,
            is_hint: false,
        }
    }

    /// Nothing unless the join is sure to bind the hint's variables by itself.
    pub fn from_hint(hint: &Hint, sure: &Variables, statistics: &dyn Statistics) -> Option<Self> {
        let step = match hint {
            Hint::Among(variable, terms) => {
                let bindings = terms.iter().map(|term| vec![Some(term.clone())]).collect();
                Self::new(GraphPattern::Values { variables: vec![variable.clone()], bindings }, statistics)
            }
            Hint::Near([a, b], metres) => {
                let predicate =
                    NamedNodePattern::from(NamedNode::new_unchecked(format!("{}{metres}", internal::NEAR.as_str())));
                let triple = TriplePattern { subject: a.clone(), predicate, object: b.clone() };
                let rows = THINGS_TOUCHING + THINGS_PER_METRE_SQUARED * metres * metres;
                let size = Size::Around([variable(a), variable(b)], rows);
                Self { size, ..Self::new(GraphPattern::Bgp { patterns: vec![triple] }, statistics) }
            }
            Hint::AtMost(..) => return None,
        };
        step.binds.iter().all(|variable| sure.contains(variable)).then_some(Self { is_hint: true, ..step })
    }
}

fn path_spread(path: &Path, [start, end]: [Option<Term>; 2], statistics: &dyn Statistics) -> Spread {
    let is_anchored = start.is_some() || end.is_some();
    match path {
        Path::NamedNode(predicate) => statistics.spread([start, Some(predicate.clone().into()), end]),
        Path::NegatedPropertySet(_) => statistics.spread([start, None, end]),
        Path::Reverse(inner) => {
            let spread = path_spread(inner, [end, start], statistics);
            Spread { subjects: spread.objects, objects: spread.subjects, ..spread }
        }
        Path::Alternative(first, second) => {
            let mut spread = path_spread(first, [start.clone(), end.clone()], statistics);
            spread += path_spread(second, [start, end], statistics);
            spread
        }
        Path::Sequence(first, second) => {
            let (first, second) =
                (path_spread(first, [start, None], statistics), path_spread(second, [None, end], statistics));
            let triples = first.triples * second.triples / first.objects.max(second.subjects).max(1.0);
            Spread { triples, subjects: first.subjects, objects: second.objects }
        }
        Path::OneOrMore(inner) => {
            let spread = path_spread(inner, [start, end], statistics);
            Spread { triples: spread.triples * REPEATS, ..spread }
        }
        Path::ZeroOrMore(inner) | Path::ZeroOrOne(inner) if is_anchored => {
            let spread = path_spread(inner, [start, end], statistics);
            Spread { triples: 1.0 + spread.triples * REPEATS, ..spread }
        }
        // Every node of the graph reaches itself.
        Path::ZeroOrMore(_) | Path::ZeroOrOne(_) => {
            let everything = statistics.spread([None, None, None]);
            Spread { triples: everything.subjects * REPEATS, ..everything }
        }
    }
}

fn constant(term: &TermPattern) -> Option<Term> {
    match term {
        TermPattern::NamedNode(iri) => Some(iri.clone().into()),
        TermPattern::Literal(literal) => Some(literal.clone().into()),
        TermPattern::BlankNode(_) | TermPattern::Variable(_) => None,
    }
}

fn variable(term: &TermPattern) -> Option<Variable> {
    if let TermPattern::Variable(variable) = term { Some(variable.clone()) } else { None }
}
