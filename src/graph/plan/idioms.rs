//! Gives the usual ways of asking Brick their meaning on a graph that has every superclass written out.
//!
//! `?x a brick:Sensor` reads those superclasses. A query that climbs the class tree by itself would reach a class from
//! each of them, so it is made to start from the stated types alone.

use std::mem::take;

use oxigraph::model::NamedNodeRef;
use rustc_hash::FxHashSet;
use spargebra::algebra::{AggregateExpression, GraphPattern, PropertyPathExpression as Path};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use super::variables::possible;
use super::walk::{each_path, each_pattern, follows};
use crate::ontology::CLASS_RELATIONS;
use crate::vocab::{brick, internal, owl, rdf, rdfs};

pub fn apply_idioms(pattern: &mut GraphPattern) {
    let classes = class_variables(pattern);
    each_pattern(pattern, &mut |pattern| match pattern {
        GraphPattern::Bgp { patterns } => {
            for triple in patterns.iter_mut() {
                if has_predicate(triple, &[rdf::TYPE]) && classes.contains(&triple.object) {
                    triple.predicate = internal::STATED_TYPE.into_owned().into();
                }
            }
            join_tag_paths(pattern);
        }
        GraphPattern::Path { subject, path, object } => {
            if classes.contains(subject) || classes.contains(object) || follows(path, &CLASS_RELATIONS) {
                each_path(path, &mut use_stated_type);
            }
            each_path(path, &mut widen);
        }
        GraphPattern::Group { inner, aggregates, .. } => {
            let counts_distinct_rows = AggregateExpression::CountSolutions { distinct: true };
            if aggregates.iter().any(|(_, aggregate)| *aggregate == counts_distinct_rows) {
                hide_blank_nodes(inner);
            }
        }
        _ => {}
    });
}

fn has_predicate(triple: &TriplePattern, predicates: &[NamedNodeRef<'_>]) -> bool {
    matches!(&triple.predicate, NamedNodePattern::NamedNode(iri) if predicates.contains(&iri.as_ref()))
}

/// The variables and blank nodes that the query looks up in the class tree. The middle of `a/b` is a blank node.
fn class_variables(pattern: &mut GraphPattern) -> FxHashSet<TermPattern> {
    let mut found = FxHashSet::default();
    each_pattern(pattern, &mut |pattern| match pattern {
        GraphPattern::Bgp { patterns } => {
            for triple in patterns {
                if has_predicate(triple, &CLASS_RELATIONS) {
                    found.extend([triple.subject.clone(), triple.object.clone()]);
                }
            }
        }
        GraphPattern::Path { subject, path, object } => {
            let is_in_tree = follows(path, &CLASS_RELATIONS);
            if is_in_tree {
                found.extend([subject.clone(), object.clone()]);
            }
        }
        _ => {}
    });
    found.retain(|term| matches!(term, TermPattern::Variable(_) | TermPattern::BlankNode(_)));
    found
}

fn step(relation: NamedNodeRef<'_>) -> Box<Path> {
    Box::new(Path::NamedNode(relation.into_owned()))
}

fn use_stated_type(path: &mut Path) {
    if matches!(path, Path::NamedNode(iri) if *iri == rdf::TYPE) {
        *path = *step(internal::STATED_TYPE);
    }
}

/// Lets a climb pass between equivalent classes, and gives a thing the tags of its classes.
///
/// The evaluator gives each end of these paths once, however many ways lead to it.
fn widen(path: &mut Path) {
    let tags = || {
        let of_classes = Path::Sequence(step(rdf::TYPE), step(brick::HAS_ASSOCIATED_TAG));
        Path::Alternative(step(brick::HAS_TAG), of_classes.into())
    };
    let is_subclass = |path: &Path| matches!(path, Path::NamedNode(iri) if *iri == rdfs::SUB_CLASS_OF);
    let equivalents = || Box::new(Path::ZeroOrMore(step(owl::EQUIVALENT_CLASS)));
    match path {
        Path::ZeroOrMore(inner) if is_subclass(inner) => {
            **inner = Path::Alternative(step(rdfs::SUB_CLASS_OF), step(owl::EQUIVALENT_CLASS));
        }
        Path::OneOrMore(inner) if is_subclass(inner) => {
            **inner = Path::Sequence(equivalents(), Path::Sequence(step(rdfs::SUB_CLASS_OF), equivalents()).into());
        }
        Path::NamedNode(iri) if *iri == brick::HAS_TAG => *path = tags(),
        Path::NamedNode(iri) if *iri == brick::IS_TAG_OF => *path = Path::Reverse(tags().into()),
        _ => {}
    }
}

/// Turns the triples about tags into paths.
fn join_tag_paths(pattern: &mut GraphPattern) {
    let GraphPattern::Bgp { patterns } = pattern else { return };
    let is_about_tags = |triple: &mut TriplePattern| has_predicate(triple, &[brick::HAS_TAG, brick::IS_TAG_OF]);
    for TriplePattern { subject, predicate, object } in patterns.extract_if(.., is_about_tags).collect::<Vec<_>>() {
        let NamedNodePattern::NamedNode(relation) = predicate else { continue };
        let mut path = Path::NamedNode(relation);
        widen(&mut path);
        let right = GraphPattern::Path { subject, path, object }.into();
        *pattern = GraphPattern::Join { left: take(pattern).into(), right };
    }
}

/// The evaluator keeps blank nodes in its rows, where `COUNT(DISTINCT *)` would count them.
fn hide_blank_nodes(pattern: &mut GraphPattern) {
    let variables = possible(pattern).into_iter().collect();
    *pattern = GraphPattern::Project { inner: take(pattern).into(), variables };
}
