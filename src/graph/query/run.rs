//! From a query's text to the bytes of its answer.

use std::io::{self, Write};
use std::sync::Arc;

use oxigraph::model::NamedNode;
use oxigraph::sparql::results::QueryResultsSerializer;
use roomtwin_sensors::Snapshot;
use spareval::{QueryEvaluationError, QueryResults};
use spargebra::Query;

use super::budget::{Budget, stop, stoppable};
use super::functions::{Environment, evaluator};
use super::guard::{Checked, parse};
use super::scope::Scope;
use super::{Cancel, History, Limits, QueryError};
use crate::dataset::Overlay;
use crate::memory::unmetered;
use crate::plan::walk::pattern_of;
use crate::plan::{apply_idioms, plan, split_by_graph, use_our_names};
use crate::store::Key;
use crate::view::Part;
use crate::{Dataset, GraphFormat, TableFormat};

/// The stack that a thread needs to parse and run the deepest query that the limits allow.
pub const QUERY_STACK_BYTES: usize = 128 << 20;

#[derive(Clone, Copy, Debug, Default)]
pub struct Request<'a> {
    pub text: &'a str,
    /// The protocol's `default-graph-uri` and `named-graph-uri`. If either is given, `FROM` is ignored.
    pub default_graphs: &'a [String],
    pub named_graphs: &'a [String],
    /// Hides all other buildings.
    pub building: Option<&'a str>,
    pub table_format: TableFormat,
    pub graph_format: GraphFormat,
}

pub struct Context<'a> {
    pub points: &'a Snapshot,
    /// Without it the functions over history give no value.
    pub history: Option<Arc<dyn History>>,
    pub limits: Limits,
    pub cancel: Cancel,
}

#[derive(Debug)]
pub struct Answer {
    pub media_type: &'static str,
    pub body: Vec<u8>,
}

impl Dataset {
    /// Blocks until the query ends, is cancelled or passes a limit. Needs a stack of [`QUERY_STACK_BYTES`].
    pub fn query(&self, request: &Request<'_>, context: &Context<'_>) -> Result<Answer, QueryError> {
        stoppable(|| {
            let checked = parse(request.text, &self.buildings().base)?;
            self.evaluate(checked, &self.overlay(context.points), request, context)
        })
    }

    /// The answer, if it takes no waiting and about a millisecond at most. Otherwise ask [`Self::query`].
    pub fn query_if_small(&self, request: &Request<'_>, points: &Snapshot) -> Option<Answer> {
        // Parsing cannot be stopped. Its time grows with the text, and can double with each bracket or negation.
        const MAX_SMALL_BYTES: usize = 1024;
        const MAX_SMALL_NESTINGS: usize = 8;
        let nestings = request.text.bytes().filter(|byte| b"({[!".contains(byte));
        if request.text.len() > MAX_SMALL_BYTES || nestings.count() > MAX_SMALL_NESTINGS {
            return None;
        }
        let overlay = self.cached_overlay(points)?;
        let context = Context { points, history: None, limits: Limits::SMALL, cancel: Cancel::default() };
        let answer = stoppable(|| {
            let checked = parse(request.text, &self.buildings().base)?;
            if !checked.is_plain {
                return Ok(None);
            }
            self.evaluate(checked, &overlay, request, &context).map(Some)
        });
        answer.ok()?
    }

    fn evaluate(
        &self,
        checked: Checked,
        overlay: &Arc<Overlay>,
        request: &Request<'_>,
        context: &Context<'_>,
    ) -> Result<Answer, QueryError> {
        let (Checked { mut query, functions, .. }, buildings) = (checked, self.buildings());
        let budget = Budget::new(context.limits, &context.cancel);
        let mut all: Vec<Part<'_>> = Vec::new();
        for (graph, live) in buildings.graphs.iter().zip(&overlay.layers) {
            if request.building.is_none_or(|only| only == graph.name()) {
                all.push(Part::building(graph, live, context.points));
            }
        }
        let chosen = choose_graphs(&all, request, &mut query)?;
        let is_chosen = chosen.is_some();
        let [mut default, named] = chosen.unwrap_or_else(|| [all.clone(), all]);
        default.insert(0, Part::ontology());
        let named = named.into_iter().map(|part| [Part::ontology(), part]).collect();
        let scope = Scope { buildings, default, is_chosen, named, budget: budget.clone() };

        let pattern = pattern_of(&mut query);
        use_our_names(pattern, &scope.visible_buildings().collect::<Vec<_>>())?;
        apply_idioms(pattern);
        let iri = |[_, part]: &[Part<'_>; 2]| Some(buildings.base.graph_iri(part.building?.name()));
        split_by_graph(pattern, &|| scope.named.iter().filter_map(iri).collect())?;
        plan(&mut query, &scope);
        let history = context.history.clone();
        let environment =
            Environment { buildings: Arc::clone(buildings), overlay: Arc::clone(overlay), history, budget };
        let results = evaluator(environment, functions).prepare(&query).execute(&scope)?;
        serialize(results, request, LimitedBuffer { bytes: Vec::new(), limit: context.limits.result_bytes })
    }
}

/// The default and the named graphs, if the request chooses any.
///
/// `FROM` is taken out of the query, as the evaluator would repeat shared triples.
fn choose_graphs<'a>(
    all: &[Part<'a>],
    request: &Request<'_>,
    query: &mut Query,
) -> Result<Option<[Vec<Part<'a>>; 2]>, QueryError> {
    let (Query::Select { dataset, .. }
    | Query::Ask { dataset, .. }
    | Query::Construct { dataset, .. }
    | Query::Describe { dataset, .. }) = query;
    let from = dataset.take().map(|from| (from.default, from.named.unwrap_or_default()));
    let (default, named) = match (request.default_graphs, request.named_graphs, from) {
        ([], [], None) => return Ok(None),
        ([], [], Some(from)) => from,
        (default, named, _) => (iris(default)?, iris(named)?),
    };
    let only = |iris: Vec<NamedNode>| {
        let keys: Vec<Key> = iris.iter().map(Key::of).collect();
        all.iter().filter(|part| part.building.is_some_and(|graph| keys.contains(&graph.iri().key))).cloned().collect()
    };
    Ok(Some([only(default), only(named)]))
}

fn iris(texts: &[String]) -> Result<Vec<NamedNode>, QueryError> {
    let invalid = |text, cause| QueryError::Invalid(format!("the graph name `{text}` is not an IRI: {cause}"));
    texts.iter().map(|text| NamedNode::new(text).map_err(|cause| invalid(text, cause))).collect()
}

fn serialize(results: QueryResults<'_>, request: &Request<'_>, body: LimitedBuffer) -> Result<Answer, QueryError> {
    let tables = QueryResultsSerializer::from_format(request.table_format.oxigraph());
    let (media_type, body) = match results {
        QueryResults::Boolean(value) => {
            (request.table_format.media_type(), tables.serialize_boolean_to_writer(body, value)?)
        }
        QueryResults::Solutions(solutions) => {
            let mut serializer = tables.serialize_solutions_to_writer(body, solutions.variables().to_vec())?;
            for solution in solutions {
                serializer.serialize(&solution?)?;
            }
            (request.table_format.media_type(), serializer.finish()?)
        }
        QueryResults::Graph(triples) => {
            let mut serializer = request.graph_format.serializer(body);
            for triple in triples {
                serializer.serialize_triple(&triple?)?;
            }
            (request.graph_format.media_type(), serializer.finish()?)
        }
    };
    Ok(Answer { media_type, body: body.bytes })
}

/// The answer so far. It has a limit of its own, so it does not count as the query's memory.
struct LimitedBuffer {
    bytes: Vec<u8>,
    limit: usize,
}

impl Write for LimitedBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.len() + bytes.len() > self.limit {
            stop(QueryError::ResultTooLarge { limit: self.limit });
        }
        unmetered(|| self.bytes.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl From<io::Error> for QueryError {
    fn from(error: io::Error) -> Self {
        Self::Invalid(format!("the result cannot be written in this format: {error}"))
    }
}

impl From<QueryEvaluationError> for QueryError {
    fn from(error: QueryEvaluationError) -> Self {
        match error {
            QueryEvaluationError::UnsupportedCustomFunction(name) => {
                Self::Invalid(format!("there is no function {name}"))
            }
            QueryEvaluationError::UnsupportedCustomFunctionArity { .. } => Self::Invalid(error.to_string()),
            _ => Self::Failed(error.to_string()),
        }
    }
}
