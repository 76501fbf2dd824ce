//! The graphs that one query may read, as a dataset for Oxigraph's evaluator.

use std::convert::Infallible;
use std::slice;

use oxigraph::model::Term;
use spareval::{ExpressionTerm, InternalQuad, QueryableDataset};

use super::budget::Budget;
use super::memory::unmetered;
use crate::dataset::Buildings;
use crate::plan::Statistics;
use crate::store::{Node, Spread};
use crate::view::{Matches, Part, Pattern};
use crate::vocab::internal;

pub struct Scope<'a> {
    pub buildings: &'a Buildings,
    /// Their union is the default graph.
    pub default: Vec<Part<'a>>,
    pub named: Vec<Part<'a>>,
    pub budget: Budget,
}

/// The triples of one pattern. Most come from the first variant, which is why it is not boxed with the rest.
enum Quads<'a> {
    Default(Matches<'a>),
    Other(Box<dyn Iterator<Item = InternalQuad<Node<'a>>> + 'a>),
}

impl<'a> Iterator for Quads<'a> {
    type Item = InternalQuad<Node<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Default(matches) => matches.next().map(|triple| quad(triple, None)),
            Self::Other(quads) => quads.next(),
        }
    }
}

fn quad<'a>([subject, predicate, object]: [Node<'a>; 3], graph_name: Option<Node<'a>>) -> InternalQuad<Node<'a>> {
    InternalQuad { subject, predicate, object, graph_name }
}

fn graph_name<'a>(part: &Part<'a>) -> Option<Node<'a>> {
    part.building.map(|building| Node::Stored(building.iri()))
}

impl<'a> Scope<'a> {
    fn quads(&'a self, nodes: [Option<&Node<'a>>; 3], graph: Option<Option<&Node<'a>>>) -> Quads<'a> {
        let pattern = Pattern::new(nodes);
        let Some(None) = graph else {
            let wanted = graph.flatten().cloned();
            let parts = self.named.iter().filter(move |part| wanted.is_none() || graph_name(part) == wanted);
            return Quads::Other(Box::new(parts.flat_map(move |part| {
                Matches::new(slice::from_ref(part), pattern).map(|triple| quad(triple, graph_name(part)))
            })));
        };
        match self.near(nodes) {
            Some(pairs) => Quads::Other(Box::new(pairs.into_iter().map(|triple| quad(triple, None)))),
            None => Quads::Default(Matches::new(&self.default, pattern)),
        }
    }

    /// Answers the planner's `?a <near:metres> ?b` from the building's box tree, with at least all true pairs.
    fn near(&self, [subject, predicate, object]: [Option<&Node<'a>>; 3]) -> Option<Vec<[Node<'a>; 3]>> {
        let predicate = predicate?;
        let metres: f64 = predicate.iri()?.strip_prefix(internal::NEAR.as_str())?.parse().ok()?;
        let pair = |a: &Node<'a>, b: &Node<'a>| [a.clone(), predicate.clone(), b.clone()];
        let around = |centre: &Node<'a>| -> Option<Vec<Node<'a>>> {
            let building = self.buildings.holding(centre.iri()?)?;
            let thing = building.thing(centre.key())?;
            let near = unmetered(|| building.spatial_index().near(thing, metres));
            let others = near.iter().filter(|&&other| other != thing).map(|&other| Node::Stored(building.entry(other)));
            let around = others.chain([centre.clone()]).collect();
            // What was not counted must not be credited.
            unmetered(|| drop(near));
            Some(around)
        };
        Some(match (subject, object) {
            (Some(a), Some(b)) => vec![pair(a, b)],
            (Some(a), None) => around(a).iter().flatten().map(|b| pair(a, b)).collect(),
            (None, Some(b)) => around(b).iter().flatten().map(|a| pair(a, b)).collect(),
            (None, None) => Vec::new(),
        })
    }
}

impl Statistics for Scope<'_> {
    fn spread(&self, terms: [Option<Term>; 3]) -> Spread {
        let nodes = terms.map(|term| term.map(Node::new));
        let pattern = Pattern::new(nodes.each_ref().map(Option::as_ref));
        let mut total = Spread::default();
        let parts = if self.default.is_empty() { &self.named } else { &self.default };
        parts.iter().for_each(|part| total += part.spread(pattern));
        total
    }
}

impl<'a> QueryableDataset<'a> for &'a Scope<'a> {
    type InternalTerm = Node<'a>;
    type Error = Infallible;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Node<'a>>,
        predicate: Option<&Node<'a>>,
        object: Option<&Node<'a>>,
        graph_name: Option<Option<&Node<'a>>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Node<'a>>, Infallible>> + use<'a> {
        let budget = &self.budget;
        budget.check();
        self.quads([subject, predicate, object], graph_name).inspect(|_| budget.check()).map(Ok)
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<Node<'a>, Infallible>> + use<'a> {
        self.budget.check();
        self.named.iter().filter_map(graph_name).map(Ok)
    }

    fn contains_internal_graph_name(&self, name: &Node<'a>) -> Result<bool, Infallible> {
        Ok(self.named.iter().any(|part| graph_name(part).as_ref() == Some(name)))
    }

    fn internalize_term(&self, term: Term) -> Result<Node<'a>, Infallible> {
        self.budget.check();
        Ok(Node::new(term))
    }

    fn externalize_term(&self, node: Node<'a>) -> Result<Term, Infallible> {
        self.budget.check();
        Ok(node.to_term())
    }

    fn externalize_expression_term(&self, node: Node<'a>) -> Result<ExpressionTerm, Infallible> {
        self.budget.check();
        Ok(match node {
            Node::Double(number) => ExpressionTerm::DoubleLiteral(number.into()),
            other => other.to_term().into(),
        })
    }

    fn internalize_expression_term(&self, term: ExpressionTerm) -> Result<Node<'a>, Infallible> {
        match term {
            ExpressionTerm::DoubleLiteral(number) => Ok(Node::Double(number.into())),
            other => self.internalize_term(other.into()),
        }
    }
}
