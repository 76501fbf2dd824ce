//! Parses a query, and refuses what we do not offer or what Oxigraph could not prepare in bounded time.

use std::sync::LazyLock;

use oxigraph::model::NamedNode;
use spargebra::algebra::{Expression, Function as Builtin, GraphPattern, PropertyPathExpression};
use spargebra::{Query, SparqlParser};

use super::functions::{FUNCTIONS, Function};
use super::scan::scan;
use super::{MAX_QUERY_BYTES, QueryError};
use crate::Base;
use crate::plan::walk::{expression_parts_mut, pattern_of, pattern_parts_mut};
use crate::text::decode;
use crate::vocab::{PREFIXES, internal, rt};

const MAX_PATTERNS: usize = 500;
/// The optimiser plans a nested group twice for each group around it.
const MAX_PLANNED_PATTERNS: usize = 4_000;
/// `IN` is evaluated as one comparison for each item, each with its own copy of the left side.
const MAX_EXPRESSIONS: usize = 20_000;
const MAX_EXPRESSION_DEPTH: usize = 500;
const MAX_REGULAR_EXPRESSIONS: usize = 64;
const MAX_VARIABLES: usize = 500;

pub struct Checked {
    pub query: Query,
    pub functions: Vec<(NamedNode, Function)>,
    /// It is planned in microseconds, and calls nothing that cannot be stopped.
    pub is_plain: bool,
}

/// The text of a query file.
pub fn query_text(bytes: &[u8]) -> Result<String, QueryError> {
    if bytes.len() > 2 * MAX_QUERY_BYTES + 2 {
        return Err(QueryError::TooLong);
    }
    decode(bytes).map(Into::into).map_err(|error| QueryError::Invalid(error.to_string()))
}

/// Says what is wrong with a query, without running it. Needs a stack of [`super::QUERY_STACK_BYTES`].
pub fn check_query(text: &str) -> Result<(), QueryError> {
    parse_query(text).map(drop)
}

/// The query, if the guard lets it through. Needs the same stack as [`check_query`].
pub fn parse_query(text: &str) -> Result<Query, QueryError> {
    Ok(parse(text, &Base::default())?.query)
}

/// Relative IRIs are resolved against `base`, unless the query has a `BASE`.
pub fn parse(text: &str, base: &Base) -> Result<Checked, QueryError> {
    if text.len() > MAX_QUERY_BYTES {
        return Err(QueryError::TooLong);
    }
    let text = scan(text.strip_prefix('\u{feff}').unwrap_or(text))?;
    let mut query = parser(base)?.parse_query(&text).map_err(|error| super::syntax::explain(&text, &error))?;
    let mut guard = Guard::default();
    guard.pattern(pattern_of(&mut query), 1, 1)?;
    let is_plain = guard.planned_patterns <= 32
        && guard.expressions <= 64
        && guard.regular_expressions == 0
        && guard.functions.is_empty();
    Ok(Checked { query, functions: guard.functions, is_plain })
}

fn parser(base: &Base) -> Result<SparqlParser, QueryError> {
    static PREFIXED: LazyLock<Result<SparqlParser, QueryError>> = LazyLock::new(|| {
        let parser =
            PREFIXES.iter().try_fold(SparqlParser::new(), |parser, &(name, iri)| parser.with_prefix(name, iri));
        parser.map_err(|error| QueryError::Failed(error.to_string()))
    });
    let parser = PREFIXED.clone()?;
    parser.with_base_iri(base.as_str()).map_err(|error| QueryError::Failed(error.to_string()))
}

#[derive(Default)]
struct Guard {
    patterns: usize,
    planned_patterns: usize,
    expressions: usize,
    regular_expressions: usize,
    functions: Vec<(NamedNode, Function)>,
}

fn add(total: &mut usize, count: usize, limit: usize, what: &str) -> Result<(), QueryError> {
    *total = total.saturating_add(count);
    if *total > limit { Err(QueryError::too_complex(format!("it has more than {limit} {what}"))) } else { Ok(()) }
}

impl Guard {
    /// `copies` is how often the evaluator copies this pattern, and `plans` how often it may plan each copy.
    fn pattern(&mut self, pattern: &mut GraphPattern, copies: usize, plans: usize) -> Result<(), QueryError> {
        let size = match pattern {
            GraphPattern::Service { .. } => {
                return Err(QueryError::Invalid(
                    "SERVICE is not supported: queries read this daemon's data only".into(),
                ));
            }
            GraphPattern::Values { variables, .. } | GraphPattern::Project { variables, .. } => {
                add(&mut 0, variables.len(), MAX_VARIABLES, "variables")?;
                1
            }
            GraphPattern::Bgp { patterns } => patterns.len().max(1),
            GraphPattern::Path { path, .. } => path_size(path),
            GraphPattern::OrderBy { expression, .. } => expression.len(),
            GraphPattern::Group { variables, aggregates, .. } => 1 + variables.len() + aggregates.len(),
            _ => 1,
        };
        add(&mut self.patterns, size * copies, MAX_PATTERNS, "patterns")?;
        add(
            &mut self.planned_patterns,
            size * plans,
            MAX_PLANNED_PATTERNS,
            "patterns, with nested groups counted double",
        )?;
        let nests = matches!(pattern, GraphPattern::LeftJoin { .. } | GraphPattern::Join { .. });
        let (inner, expressions) = pattern_parts_mut(pattern);
        for (position, part) in inner.into_iter().enumerate() {
            self.pattern(part, copies, if nests && position == 1 { plans * 2 } else { plans })?;
        }
        expressions.into_iter().try_for_each(|expression| self.expression(expression, copies, 0))
    }

    fn expression(&mut self, expression: &mut Expression, copies: usize, depth: usize) -> Result<(), QueryError> {
        add(&mut self.expressions, copies, MAX_EXPRESSIONS, "terms in its expressions")?;
        add(&mut 0, depth, MAX_EXPRESSION_DEPTH, "operators in a row")?;
        let left_copies = match expression {
            Expression::Exists(pattern) => return self.pattern(pattern, copies, 1),
            Expression::In(_, items) => copies * items.len().max(1),
            _ => copies,
        };
        for (position, part) in expression_parts_mut(expression).into_iter().enumerate() {
            self.expression(part, if position == 0 { left_copies } else { copies }, depth + 1)?;
        }
        match expression {
            Expression::FunctionCall(Builtin::Custom(name), arguments) => self.call(name, arguments.len()),
            Expression::FunctionCall(function @ (Builtin::Regex | Builtin::Replace), arguments) => {
                bound_length(arguments.first_mut(), internal::SEARCHED_TEXT.into());
                bound_length(
                    arguments.get_mut(2).filter(|_| *function == Builtin::Replace),
                    internal::REPLACEMENT.into(),
                );
                add(&mut self.regular_expressions, copies, MAX_REGULAR_EXPRESSIONS, "regular expressions")
            }
            _ => Ok(()),
        }
    }

    fn call(&mut self, iri: &NamedNode, arguments: usize) -> Result<(), QueryError> {
        let Some(name) = iri.as_str().strip_prefix(rt::NAMESPACE) else { return Ok(()) };
        let Some(function) = Function::named(iri.as_ref()) else {
            let nearest = FUNCTIONS.iter().map(|(known, _)| known).min_by_key(|known| strsim::levenshtein(known, name));
            let hint = nearest.map(|known| format!("; the nearest is rt:{known}")).unwrap_or_default();
            return Err(QueryError::Invalid(format!("there is no function rt:{name}{hint}")));
        };
        if function.signatures().iter().all(|parameters| parameters.len() != arguments) {
            let calls: Vec<_> =
                function.signatures().iter().map(|it| format!("rt:{name}({})", it.join(", "))).collect();
            return Err(QueryError::Invalid(format!("rt:{name} is called as {}", calls.join(" or "))));
        }
        self.functions.push((iri.clone(), function));
        Ok(())
    }
}

/// Passes an argument through one of our functions that stop the query if a text is too long.
fn bound_length(argument: Option<&mut Expression>, function: NamedNode) {
    let Some(argument) = argument else { return };
    let inner = std::mem::replace(argument, Expression::Coalesce(Vec::new()));
    *argument = Expression::FunctionCall(Builtin::Custom(function), vec![inner]);
}

fn path_size(path: &PropertyPathExpression) -> usize {
    use PropertyPathExpression as Path;
    match path {
        Path::NamedNode(_) | Path::NegatedPropertySet(_) => 1,
        Path::Reverse(inner) | Path::ZeroOrMore(inner) | Path::OneOrMore(inner) | Path::ZeroOrOne(inner) => {
            path_size(inner)
        }
        Path::Sequence(first, second) | Path::Alternative(first, second) => path_size(first) + path_size(second),
    }
}
