//! Walks a query, fixing the order of each join and adding checkpoints at which it can be stopped.

use std::mem::take;

use spargebra::Query;
use spargebra::algebra::{Expression, Function, GraphPattern};
use spargebra::term::Variable;

use super::hints::{self, Hint};
use super::order::order;
use super::step::{Statistics, Step};
use super::variables::{Variables, accepts, certain, name_blank_nodes, possible};
use super::walk::{expression_parts_mut, pattern_of, pattern_parts_mut};
use crate::vocab::internal;

/// The answers stay the same, but for their order where the query asks for none.
pub fn plan(query: &mut Query, statistics: &dyn Statistics) {
    let pattern = pattern_of(query);
    name_blank_nodes(pattern);
    *pattern = Planner { statistics, in_graph: false }.pattern(take(pattern), &Variables::default(), &[]);
}

#[derive(Clone, Copy)]
struct Planner<'a> {
    statistics: &'a dyn Statistics,
    in_graph: bool,
}

impl Planner<'_> {
    /// `bound` is sure to be bound when the pattern is evaluated, and `hints` hold for each of its rows that counts.
    fn pattern(self, pattern: GraphPattern, bound: &Variables, hints: &[Hint]) -> GraphPattern {
        use GraphPattern::*;
        let inside = |inner: Box<GraphPattern>, hints: &[Hint]| self.pattern(*inner, bound, hints);
        match pattern {
            Bgp { .. } | Join { .. } => self.join(pattern, bound, hints),
            Path { .. } => pattern,
            Values { .. } => checkpoint(pattern),
            Filter { inner, expr } => self.filter(*inner, expr, bound, hints),
            LeftJoin { left, right, expression } => self.optional(inside(left, hints), *right, expression, bound),
            Extend { inner, variable, mut expression } => {
                let hints = [hints, hints::from_binding(&variable, &expression, hints).as_slice()].concat();
                let inner = inside(inner, &hints);
                self.expression(&mut expression, &(bound | &certain(&inner)));
                Extend { inner: inner.into(), variable, expression }
            }
            Union { left, right } => {
                checkpoint(Union { left: inside(left, hints).into(), right: inside(right, hints).into() })
            }
            Minus { left, right } => {
                Minus { left: checkpoint(inside(left, hints)).into(), right: inside(right, &[]).into() }
            }
            Graph { name, inner } => {
                Graph { name, inner: Self { in_graph: true, ..self }.pattern(*inner, bound, hints).into() }
            }
            Lateral { left, right } => {
                let left = inside(left, hints);
                let right = self.pattern(*right, &(bound | &certain(&left)), &[]);
                checkpoint(lateral(left, right))
            }
            _ => self.modifier(pattern),
        }
    }

    /// Projection, grouping, sorting and the like, below which nothing is known to be bound.
    fn modifier(self, mut pattern: GraphPattern) -> GraphPattern {
        let (inner, expressions) = pattern_parts_mut(&mut pattern);
        let mut bound = Variables::default();
        for part in inner {
            *part = self.pattern(take(part), &Variables::default(), &[]);
            bound = if expressions.is_empty() { bound } else { certain(part) };
        }
        expressions.into_iter().for_each(|expression| self.expression(expression, &bound));
        pattern
    }

    fn expression(self, expression: &mut Expression, bound: &Variables) {
        if let Expression::Exists(pattern) = expression {
            name_blank_nodes(pattern);
            **pattern = self.pattern(take(pattern), bound, &[]);
        }
        expression_parts_mut(expression).into_iter().for_each(|part| self.expression(part, bound));
    }

    fn filter(self, inner: GraphPattern, condition: Expression, bound: &Variables, hints: &[Hint]) -> GraphPattern {
        let mut conditions = Vec::new();
        hints::conjuncts(condition, &mut conditions);
        let hints: Vec<Hint> =
            hints.iter().cloned().chain(conditions.iter().filter_map(hints::from_condition)).collect();
        let inner = self.pattern(inner, bound, &hints);
        let bound = bound | &certain(&inner);
        conditions.iter_mut().for_each(|condition| self.expression(condition, &bound));
        match conditions.into_iter().map(last_if_costly).reduce(|a, b| Expression::And(a.into(), b.into())) {
            Some(expr) => GraphPattern::Filter { inner: inner.into(), expr },
            None => inner,
        }
    }

    /// `left` is already planned.
    fn optional(
        self,
        left: GraphPattern,
        right: GraphPattern,
        mut expression: Option<Expression>,
        bound: &Variables,
    ) -> GraphPattern {
        let after_left = bound | &certain(&left);
        let after_both = &after_left | &certain(&right);
        let mut conditions = Vec::new();
        expression.iter().for_each(|condition| hints::conjuncts(condition.clone(), &mut conditions));
        let hints: Vec<Hint> = conditions.iter().filter_map(hints::from_condition).collect();
        expression.iter_mut().for_each(|condition| self.expression(condition, &after_both));
        if accepts(&right, &possible(&left)) {
            // The evaluator knows this shape, and runs it as a loop that keeps each left row.
            let right = self.pattern(right, &after_left, &hints).into();
            let expression = expression.map(last_if_costly);
            lateral(left, GraphPattern::LeftJoin { left: one_empty_row().into(), right, expression })
        } else {
            let right = checkpoint(self.pattern(right, bound, &hints));
            checkpoint(GraphPattern::LeftJoin { left: checkpoint(left).into(), right: right.into(), expression })
        }
    }

    /// Parts that must be evaluated on their own come first, each followed by the steps that hang on it.
    fn join(self, pattern: GraphPattern, bound: &Variables, hints: &[Hint]) -> GraphPattern {
        let (mut steps, closed) = self.split(pattern);
        let mut joined: Option<GraphPattern> = None;
        let mut known = bound.clone();
        let mut closed = closed.into_iter().peekable();
        while let Some(part) = closed.next() {
            let part = self.pattern(part, bound, hints);
            known.extend(certain(&part));
            joined = Some(match joined {
                Some(left) => {
                    checkpoint(GraphPattern::Join { left: checkpoint(left).into(), right: checkpoint(part).into() })
                }
                None => part,
            });
            if closed.peek().is_some() {
                joined = self.chain(joined, take_reachable(&mut steps, &known), &mut known, &[]);
            }
        }
        self.chain(joined, steps, &mut known, hints).unwrap_or_else(|| checkpoint(GraphPattern::default()))
    }

    /// The parts of a join that can take values from the others, and those that cannot.
    fn split(self, pattern: GraphPattern) -> (Vec<Step>, Vec<GraphPattern>) {
        let mut parts = Vec::new();
        flatten(pattern, &mut parts);
        let scopes: Vec<Variables> = parts.iter().map(possible).collect();
        let (mut steps, mut closed) = (Vec::new(), Vec::new());
        for (position, part) in parts.into_iter().enumerate() {
            let others = || {
                scopes
                    .iter()
                    .enumerate()
                    .filter(|&(other, _)| other != position)
                    .flat_map(|(_, scope)| scope)
                    .cloned()
                    .collect()
            };
            if matches!(part, GraphPattern::Bgp { .. }) || accepts(&part, &others()) {
                steps.push(Step::new(part, self.statistics));
            } else {
                closed.push(part);
            }
        }
        (steps, closed)
    }

    fn chain(
        self,
        start: Option<GraphPattern>,
        mut steps: Vec<Step>,
        known: &mut Variables,
        hints: &[Hint],
    ) -> Option<GraphPattern> {
        let open = steps.iter().filter(|step| accepts(&step.pattern, &step.binds.iter().cloned().collect()));
        let sure: Variables = open.flat_map(|step| &step.binds).chain(&*known).cloned().collect();
        let usable = hints.iter().filter(|hint| !(self.in_graph && matches!(hint, Hint::Near(..))));
        let helpers = usable.filter_map(|hint| Step::from_hint(hint, &sure, self.statistics));
        steps.extend(helpers.filter(|step| step.binds.iter().any(|variable| !known.contains(variable))));
        order(steps, known).into_iter().fold(start, |left, step| {
            let right = match step.pattern {
                triple @ GraphPattern::Bgp { .. } => triple,
                other => self.pattern(other, known, hints),
            };
            known.extend(step.binds);
            Some(match left {
                Some(left) => lateral(left, right),
                None => right,
            })
        })
    }
}

/// The parts of nested joins, with one triple in each `Bgp`.
fn flatten(pattern: GraphPattern, parts: &mut Vec<GraphPattern>) {
    match pattern {
        GraphPattern::Join { left, right } => [left, right].into_iter().for_each(|side| flatten(*side, parts)),
        GraphPattern::Bgp { patterns } => {
            parts.extend(patterns.into_iter().map(|triple| GraphPattern::Bgp { patterns: vec![triple] }))
        }
        other => parts.push(other),
    }
}

/// Takes out the steps that a chain of shared variables leads to.
fn take_reachable(steps: &mut Vec<Step>, known: &Variables) -> Vec<Step> {
    let mut reached = known.clone();
    let mut taken = Vec::new();
    while let Some(next) = steps.iter().position(|step| step.binds.iter().any(|variable| reached.contains(variable))) {
        reached.extend(steps[next].binds.iter().cloned());
        taken.push(steps.remove(next));
    }
    taken
}

/// Calls back for each row, and binds nothing. Rows that are made without a look-up could not be stopped otherwise.
///
/// All checkpoints claim the same variable, so the optimiser keeps a join of two as a hash join.
fn checkpoint(inner: GraphPattern) -> GraphPattern {
    let expression = Expression::FunctionCall(Function::Custom(internal::CHECKPOINT.into()), Vec::new());
    GraphPattern::Extend { inner: inner.into(), variable: Variable::new_unchecked(":checkpoint"), expression }
}

/// The optimiser moves a filter down to where its variables are bound, so one that is never bound holds it at the top.
fn last_if_costly(condition: Expression) -> Expression {
    let never = || Variable::new_unchecked(":never").into();
    if hints::is_costly(&condition) { Expression::Coalesce(vec![condition, never()]) } else { condition }
}

fn lateral(left: GraphPattern, right: GraphPattern) -> GraphPattern {
    GraphPattern::Lateral { left: left.into(), right: right.into() }
}

fn one_empty_row() -> GraphPattern {
    GraphPattern::Values { variables: Vec::new(), bindings: vec![Vec::new()] }
}
