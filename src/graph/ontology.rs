//! What the default graph holds beside the buildings: the `rt:` vocabulary and the class trees.

use std::sync::LazyLock;

use oxigraph::io::{RdfFormat, RdfParser};
use roomtwin_core::brick::classes;

use super::store::{Builder, Index};
use super::vocab::{bot, brick, in_namespace, rdfs};

const VOCABULARY: &str = include_str!("../../ontologies/roomtwin.ttl");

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
    let iri = |name| in_namespace(brick::NAMESPACE, name);
    for class in classes() {
        let node = out.id(&iri(class.name));
        class.parents().for_each(|parent| out.add(node, rdfs::SUB_CLASS_OF, &iri(parent.name)));
        class.alias_of.iter().for_each(|preferred| out.add(node, brick::ALIAS_OF, &iri(preferred)));
    }
    out.finish()
});
