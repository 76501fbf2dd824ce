//! The graphs that one query may read, as a dataset for Oxigraph's evaluator.

use std::convert::Infallible;
use std::sync::LazyLock;

use oxigraph::model::Term;
use spareval::{ExpressionTerm, InternalQuad, QueryableDataset};

use super::budget::Budget;
use crate::BuildingGraph;
use crate::dataset::Buildings;
use crate::memory::unmetered;
use crate::ontology::CLASS_RELATIONS;
use crate::plan::Statistics;
use crate::store::{Key, Node, Spread};
use crate::view::{Matches, Part, Pattern};
use crate::vocab::internal;

pub struct Scope<'a> {
    pub buildings: &'a Buildings,
    /// The ontology, and then the buildings of the default graph.
    pub default: Vec<Part<'a>>,
    /// The request has chosen its graphs. The ontology is then read only for what is asked about classes.
    pub is_chosen: bool,
    /// Each building after the ontology, which is read only for what is asked about classes.
    pub named: Vec<[Part<'a>; 2]>,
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

/// The terms that are not simply looked up.
struct SpecialKeys {
    stated_type: Key,
    class_relations: [Key; CLASS_RELATIONS.len()],
}

static KEYS: LazyLock<SpecialKeys> = LazyLock::new(|| SpecialKeys {
    stated_type: Key::of(internal::STATED_TYPE),
    class_relations: CLASS_RELATIONS.map(Key::of),
});

fn is_stated_type(predicate: &Node<'_>) -> bool {
    predicate.key() == KEYS.stated_type
}

fn is_class_relation(predicate: Option<&Node<'_>>) -> bool {
    predicate.is_some_and(|predicate| KEYS.class_relations.contains(&predicate.key()))
}

fn pattern_of(nodes @ [subject, predicate, object]: [Option<&Node<'_>>; 3]) -> Pattern {
    if predicate.is_some_and(is_stated_type) { Pattern::stated_types(subject, object) } else { Pattern::new(nodes) }
}

impl<'a> Scope<'a> {
    fn quads(&'a self, nodes: [Option<&Node<'a>>; 3], graph: Option<Option<&Node<'a>>>) -> Quads<'a> {
        let quads = match graph {
            Some(None) => self.in_default_graph(nodes),
            _ => self.in_named_graphs(nodes, graph.flatten().cloned()),
        };
        // The evaluator drops a triple whose predicate is not the one that it asked for.
        match nodes[1].filter(|predicate| is_stated_type(predicate)).cloned() {
            Some(asked) => {
                Quads::Other(Box::new(quads.map(move |quad| InternalQuad { predicate: asked.clone(), ..quad })))
            }
            None => quads,
        }
    }

    fn in_default_graph(&'a self, nodes: [Option<&Node<'a>>; 3]) -> Quads<'a> {
        match self.near(nodes) {
            Some(pairs) => Quads::Other(Box::new(pairs.into_iter().map(|triple| quad(triple, None)))),
            None => Quads::Default(Matches::new(self.default_parts(nodes), pattern_of(nodes))),
        }
    }

    fn default_parts(&self, [subject, predicate, _]: [Option<&Node<'_>>; 3]) -> &[Part<'a>] {
        // Before a path with `*` starts at a class, the evaluator asks whether the graph says anything of it.
        let asks_about_term = subject.is_some() && predicate.is_none();
        let shows_ontology = !self.is_chosen || is_class_relation(predicate) || asks_about_term;
        if shows_ontology { &self.default } else { &self.default[1..] }
    }

    fn in_named_graphs(&'a self, nodes: [Option<&Node<'a>>; 3], wanted: Option<Node<'a>>) -> Quads<'a> {
        let pattern = pattern_of(nodes);
        // Part 0 is the ontology, and part 1 the building.
        let first = if is_class_relation(nodes[1]) { 0 } else { 1 };
        let graphs = self.named.iter().filter(move |[_, part]| wanted.is_none() || graph_name(part) == wanted);
        Quads::Other(Box::new(graphs.flat_map(move |parts| {
            Matches::new(&parts[first..], pattern).map(|triple| quad(triple, graph_name(&parts[1])))
        })))
    }

    /// The buildings that the query can read. One may be listed twice.
    pub fn visible_buildings(&self) -> impl Iterator<Item = &'a BuildingGraph> {
        self.default.iter().chain(self.named.iter().flatten()).filter_map(|part| part.building)
    }

    /// Answers the planner's `?a <near:metres> ?b` from the building's box tree, with at least all true pairs.
    fn near(&self, [subject, predicate, object]: [Option<&Node<'a>>; 3]) -> Option<Vec<[Node<'a>; 3]>> {
        let predicate = predicate?;
        let metres: f64 = predicate.iri()?.strip_prefix(internal::NEAR.as_str())?.parse().ok()?;
        let pair = |a: &Node<'a>, b: &Node<'a>| [a.clone(), predicate.clone(), b.clone()];
        Some(match (subject, object) {
            (Some(a), Some(b)) => vec![pair(a, b)],
            (Some(a), None) => self.around(a, metres).iter().flatten().map(|b| pair(a, b)).collect(),
            (None, Some(b)) => self.around(b, metres).iter().flatten().map(|a| pair(a, b)).collect(),
            (None, None) => Vec::new(),
        })
    }

    /// The things whose boxes are near that of `centre`, then itself. None if it is no thing of a building.
    fn around(&self, centre: &Node<'a>, metres: f64) -> Option<Vec<Node<'a>>> {
        let building = self.buildings.holding(centre.iri()?)?;
        let thing = building.thing(centre.key())?;
        let near = unmetered(|| building.spatial_index().near(thing, metres));
        let mut around = Vec::new();
        for &other in &near {
            if other != thing {
                around.push(Node::Stored(building.entry(other)));
            }
        }
        around.push(centre.clone());
        // What was not counted must not be credited.
        unmetered(|| drop(near));
        Some(around)
    }
}

impl Statistics for Scope<'_> {
    fn spread(&self, terms: [Option<Term>; 3]) -> Spread {
        let nodes = terms.map(|term| term.map(Node::new));
        let pattern = pattern_of(nodes.each_ref().map(Option::as_ref));
        let mut total = Spread::default();
        for part in &self.default {
            total += part.spread(pattern);
        }
        if self.default.len() == 1 {
            for [_, part] in &self.named {
                total += part.spread(pattern);
            }
        }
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
        self.named.iter().filter_map(|[_, part]| graph_name(part)).map(Ok)
    }

    fn contains_internal_graph_name(&self, name: &Node<'a>) -> Result<bool, Infallible> {
        Ok(self.named.iter().any(|[_, part]| graph_name(part).as_ref() == Some(name)))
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
