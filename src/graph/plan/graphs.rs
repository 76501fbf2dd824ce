//! Subqueries inside `GRAPH ?g`, which the evaluator would run once, over all graphs together.

use std::mem::take;

use oxigraph::model::NamedNode;
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::{NamedNodePattern, Variable};

use super::walk::{expression_parts_mut, pattern_parts, pattern_parts_mut};
use crate::QueryError;

/// Of all copies together, written out.
const MAX_COPIED_BYTES: usize = 128 << 10;

/// Writes each such `GRAPH` out as a union with one copy for each graph.
pub fn split_by_graph(pattern: &mut GraphPattern, graphs: &dyn Fn() -> Vec<NamedNode>) -> Result<(), QueryError> {
    Splitter { graphs, copied_bytes: 0 }.pattern(pattern)
}

struct Splitter<'a> {
    graphs: &'a dyn Fn() -> Vec<NamedNode>,
    copied_bytes: usize,
}

impl Splitter<'_> {
    fn pattern(&mut self, pattern: &mut GraphPattern) -> Result<(), QueryError> {
        let (parts, expressions) = pattern_parts_mut(pattern);
        for part in parts {
            self.pattern(part)?;
        }
        for expression in expressions {
            self.expression(expression)?;
        }
        if let GraphPattern::Graph { name: NamedNodePattern::Variable(variable), inner } = pattern
            && has_subquery(inner)
        {
            let graphs = (self.graphs)();
            self.copied_bytes += graphs.len() * inner.to_string().len();
            if self.copied_bytes > MAX_COPIED_BYTES {
                return Err(QueryError::too_complex(format!(
                    "its subquery is too long to run on each graph: group by {variable}"
                )));
            }
            *pattern = union_of_copies(graphs, variable, &take(inner));
        }
        Ok(())
    }

    fn expression(&mut self, expression: &mut Expression) -> Result<(), QueryError> {
        if let Expression::Exists(pattern) = expression {
            return self.pattern(pattern);
        }
        for part in expression_parts_mut(expression) {
            self.expression(part)?;
        }
        Ok(())
    }
}

fn has_subquery(pattern: &GraphPattern) -> bool {
    matches!(pattern, GraphPattern::Project { .. }) || pattern_parts(pattern).0.into_iter().any(has_subquery)
}

fn union_of_copies(graphs: Vec<NamedNode>, variable: &Variable, inner: &GraphPattern) -> GraphPattern {
    let values = |bindings| GraphPattern::Values { variables: vec![variable.clone()], bindings };
    let mut union: Option<GraphPattern> = None;
    for graph in graphs {
        let copy = GraphPattern::Join {
            left: values(vec![vec![Some(graph.clone().into())]]).into(),
            right: GraphPattern::Graph { name: graph.into(), inner: inner.clone().into() }.into(),
        };
        union = Some(match union {
            Some(left) => GraphPattern::Union { left: left.into(), right: copy.into() },
            None => copy,
        });
    }
    union.unwrap_or(values(Vec::new()))
}
