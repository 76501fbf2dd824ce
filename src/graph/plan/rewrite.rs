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
            if !expressions.is_empty() {
                bound = certain(part);
            }
        }
        for expression in expressions {
            self.expression(expression, &bound);
        }
        pattern
    }

    fn expression(self, expression: &mut Expression, bound: &Variables) {
        if let Expression::Exists(pattern) = expression {
            name_blank_nodes(pattern);
            **pattern = self.pattern(take(pattern), bound, &[]);
        }
        for part in expression_parts_mut(expression) {
            self.expression(part, bound);
        }
    }

    fn filter(self, inner: GraphPattern, condition: Expression, bound: &Variables, hints: &[Hint]) -> GraphPattern {
        let mut conditions = Vec::new();
        hints::conjuncts(condition, &mut conditions);
        let mut hints = hints.to_vec();
        hints.extend(conditions.iter().filter_map(hints::from_condition));
        let inner = self.pattern(inner, bound, &hints);
        let bound = bound | &certain(&inner);
        for condition in &mut conditions {
            self.expression(condition, &bound);
        }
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
        if let Some(condition) = &mut expression {
            hints::conjuncts(condition.clone(), &mut conditions);
            self.expression(condition, &after_both);
        }
        let hints: Vec<Hint> = conditions.iter().filter_map(hints::from_condition).collect();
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
            if matches!(part, GraphPattern::Bgp { .. }) || accepts(&part, &variables_of_others(&scopes, position)) {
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
        let hint_steps = self.hint_steps(&steps, known, hints);
        steps.extend(hint_steps);
        let mut chain = start;
        for step in order(steps, known) {
            let right = match step.pattern {
                triple @ GraphPattern::Bgp { .. } => triple,
                other => self.pattern(other, known, hints),
            };
            known.extend(step.binds);
            chain = Some(match chain {
                Some(left) => lateral(left, right),
                None => right,
            });
        }
        chain
    }

    /// The hints that can narrow the search of a join, as further steps of it.
    fn hint_steps(self, steps: &[Step], known: &Variables, hints: &[Hint]) -> Vec<Step> {
        let mut sure = known.clone();
        for step in steps {
            if accepts(&step.pattern, &step.binds.iter().cloned().collect()) {
                sure.extend(step.binds.iter().cloned());
            }
        }
        let mut hint_steps = Vec::new();
        for hint in hints {
            if self.in_graph && matches!(hint, Hint::Near(..)) {
                continue;
            }
            if let Some(step) = Step::from_hint(hint, &sure, self.statistics)
                && step.binds.iter().any(|variable| !known.contains(variable))
            {
                hint_steps.push(step);
            }
        }
        hint_steps
    }
}

fn variables_of_others(scopes: &[Variables], own: usize) -> Variables {
    let mut variables = Variables::default();
    for (position, scope) in scopes.iter().enumerate() {
        if position != own {
            variables.extend(scope.iter().cloned());
        }
    }
    variables
}

/// The parts of nested joins, with one triple in each `Bgp`.
fn flatten(pattern: GraphPattern, parts: &mut Vec<GraphPattern>) {
    match pattern {
        GraphPattern::Join { left, right } => {
            flatten(*left, parts);
            flatten(*right, parts);
        }
        GraphPattern::Bgp { patterns } => {
            for triple in patterns {
                parts.push(GraphPattern::Bgp { patterns: vec![triple] });
            }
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
    if !hints::is_costly(&condition) {
        return condition;
    }
    Expression::Coalesce(vec![condition, Variable::new_unchecked(":never").into()])
}

fn lateral(left: GraphPattern, right: GraphPattern) -> GraphPattern {
    GraphPattern::Lateral { left: left.into(), right: right.into() }
}

fn one_empty_row() -> GraphPattern {
    GraphPattern::Values { variables: Vec::new(), bindings: vec![Vec::new()] }
}
