//! Renames a query's IRIs as those of the user's Turtle files were renamed, so that a query which fits them still does.

use oxigraph::model::NamedNode;
use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression as Path};
use spargebra::term::{GroundTerm, NamedNodePattern, TermPattern};

use super::walk::{each_expression, each_path, each_pattern, follows, pattern_parts_mut};
use crate::store::Key;
use crate::vocab::{current_name, owl, same_in_brick};
use crate::{BuildingGraph, QueryError};

/// Older names of Brick become today's, and the user's IRI of a matched thing becomes ours.
pub fn use_our_names(pattern: &mut GraphPattern, buildings: &[&BuildingGraph]) -> Result<(), QueryError> {
    let mut asks_same_as = false;
    each_pattern(pattern, &mut |pattern| match pattern {
        GraphPattern::Bgp { patterns } => asks_same_as |= patterns.iter().any(|triple| is_same_as(&triple.predicate)),
        GraphPattern::Path { path, .. } => asks_same_as |= follows(path, &[owl::SAME_AS]),
        _ => {}
    });
    let mut renamer = Renamer { buildings, asks_same_as, ambiguous: None };
    each_pattern(pattern, &mut |pattern| renamer.pattern(pattern));
    match renamer.ambiguous {
        Some(iri) => Err(QueryError::Invalid(format!("{iri} names things of several buildings: pick one with FROM"))),
        None => Ok(()),
    }
}

fn is_same_as(predicate: &NamedNodePattern) -> bool {
    matches!(predicate, NamedNodePattern::NamedNode(iri) if *iri == owl::SAME_AS)
}

struct Renamer<'a> {
    buildings: &'a [&'a BuildingGraph],
    /// The user's IRIs in `VALUES` and expressions may then be meant for `owl:sameAs`, and stay.
    asks_same_as: bool,
    ambiguous: Option<NamedNode>,
}

impl Renamer<'_> {
    fn pattern(&mut self, pattern: &mut GraphPattern) {
        match pattern {
            GraphPattern::Bgp { patterns } => {
                for triple in patterns {
                    self.ends([&mut triple.subject, &mut triple.object], is_same_as(&triple.predicate));
                    if let NamedNodePattern::NamedNode(relation) = &mut triple.predicate {
                        rename_relation(relation);
                    }
                }
            }
            GraphPattern::Path { subject, path, object } => {
                self.ends([subject, object], follows(path, &[owl::SAME_AS]));
                each_path(path, &mut |step| match step {
                    Path::NamedNode(relation) => rename_relation(relation),
                    Path::NegatedPropertySet(relations) => {
                        for relation in relations {
                            rename_term(relation);
                        }
                    }
                    _ => {}
                });
            }
            GraphPattern::Values { bindings, .. } => {
                for value in bindings.iter_mut().flatten() {
                    if let Some(GroundTerm::NamedNode(iri)) = value {
                        self.thing(iri, self.asks_same_as);
                    }
                }
            }
            _ => {
                for expression in pattern_parts_mut(pattern).1 {
                    each_expression(expression, &mut |expression| {
                        if let Expression::NamedNode(iri) = expression {
                            self.thing(iri, self.asks_same_as);
                        }
                    });
                }
            }
        }
    }

    fn ends(&mut self, ends: [&mut TermPattern; 2], keeps_users_iri: bool) {
        for end in ends {
            if let TermPattern::NamedNode(iri) = end {
                self.thing(iri, keeps_users_iri);
            }
        }
    }

    fn thing(&mut self, iri: &mut NamedNode, keeps_users_iri: bool) {
        rename_term(iri);
        if keeps_users_iri {
            return;
        }
        let key = Key::of(&*iri);
        let mut matches = self.buildings.iter().filter_map(|building| building.matched_with(key));
        let Some(ours) = matches.next() else { return };
        if matches.all(|other| other == ours) {
            *iri = ours.clone();
        } else {
            self.ambiguous = Some(iri.clone());
        }
    }
}

fn rename_term(iri: &mut NamedNode) {
    if let Some(current) = current_name(iri.as_str()) {
        *iri = current;
    }
}

fn rename_relation(relation: &mut NamedNode) {
    rename_term(relation);
    if let Some(same) = same_in_brick(relation.as_ref()) {
        *relation = same.into_owned();
    }
}
