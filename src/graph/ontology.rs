//! What the default graph holds beside the buildings: the `rt:` vocabulary, and the class trees with their tags.

use std::sync::LazyLock;

use oxigraph::io::{RdfFormat, RdfParser};
use oxigraph::model::{NamedNode, NamedNodeRef};
use roomtwin_core::brick::{classes, rows};

use super::store::{Builder, Entry, Index, Key};
use super::vocab::{TAG_NAMESPACE, bot, brick, expand, in_namespace, owl, rdfs};

const VOCABULARY: &str = include_str!("../../ontologies/roomtwin.ttl");
const CLASS_TREE: &str = include_str!("../../ontologies/class-tree.tsv");

/// What is said of classes. A pattern with one of these reads the ontology, whichever graph it asks.
pub const CLASS_RELATIONS: [NamedNodeRef<'static>; 5] =
    [rdfs::SUB_CLASS_OF, owl::EQUIVALENT_CLASS, brick::ALIAS_OF, brick::HAS_ASSOCIATED_TAG, brick::IS_ASSOCIATED_WITH];

pub static ONTOLOGY: LazyLock<Index> = LazyLock::new(|| {
    let mut out = Builder::default();
    for quad in RdfParser::from_format(RdfFormat::Turtle).for_slice(VOCABULARY).flatten() {
        let (subject, object) = (out.id(&quad.subject), out.foreign(quad.object));
        out.link(subject, quad.predicate.as_ref(), object);
    }
    for class in [bot::SITE, bot::BUILDING, bot::STOREY, bot::SPACE] {
        let class = out.id(class);
        out.add(class, rdfs::SUB_CLASS_OF, bot::ZONE);
    }
    for [name, parents, tags] in rows(CLASS_TREE) {
        let node = out.id(&class_iri(name));
        for parent in parents.split_whitespace() {
            out.add(node, rdfs::SUB_CLASS_OF, &class_iri(parent));
        }
        for tag in tags.split_whitespace() {
            let tag = out.id(&in_namespace(TAG_NAMESPACE, tag));
            out.link_both_ways(node, brick::HAS_ASSOCIATED_TAG, tag);
        }
    }
    for class in classes() {
        let node = out.id(&class_iri(class.name));
        // Brick puts a few classes under an alias only.
        for parent in class.parents() {
            out.add(node, rdfs::SUB_CLASS_OF, &class_iri(parent.name));
        }
        if let Some(preferred) = class.alias_of {
            let preferred = out.id(&class_iri(preferred));
            out.link(node, brick::ALIAS_OF, preferred);
            out.link_both_ways(node, owl::EQUIVALENT_CLASS, preferred);
        }
    }
    out.finish()
});

fn class_iri(name: &str) -> NamedNode {
    expand(name).unwrap_or_else(|| in_namespace(brick::NAMESPACE, name))
}

/// The other classes that a member of this one has: its aliases, and all above it with theirs.
pub fn implied_classes(class: Key) -> Vec<&'static Entry> {
    // Everything in Brick is one of these, so they would only lengthen each list of types.
    let left_out = [class, Key::of(brick::CLASS), Key::of(brick::ENTITY)];
    let mut found: Vec<&Entry> = Vec::new();
    let mut open = vec![class];
    while let Some(class) = open.pop() {
        for relation in [rdfs::SUB_CLASS_OF, owl::EQUIVALENT_CLASS] {
            for [_, _, other] in ONTOLOGY.matches([Some(class), Some(Key::of(relation)), None]) {
                let other = ONTOLOGY.entry(other);
                if !left_out.contains(&other.key) && found.iter().all(|known| known.key != other.key) {
                    found.push(other);
                    open.push(other.key);
                }
            }
        }
    }
    found
}
