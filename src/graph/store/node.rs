//! RDF terms as the evaluator handles them: two words, compared by a hash.

use std::hash::{Hash, Hasher};
use std::num::NonZeroU32;
use std::rc::Rc;

use oxigraph::model::vocab::xsd;
use oxigraph::model::{Literal, Term, TermRef};
use serde::{Deserialize, Serialize};
use spareval::ExpressionTerm;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128_with_seed};

use super::Entry;

/// Stands for a term in every index, so that indices built apart can be joined.
///
/// It is a 128-bit hash, as in Oxigraph's own store. A double is its own key, so readings need no formatting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Key(u64, u64);

impl Key {
    /// A literal must be in its [`canonical`] form.
    pub fn of<'a>(term: impl Into<TermRef<'a>>) -> Self {
        let (text, kind) = match term.into() {
            TermRef::NamedNode(node) => (node.as_str(), 1),
            TermRef::BlankNode(node) => (node.as_str(), 2),
            TermRef::Literal(literal) => {
                if literal.datatype() == xsd::DOUBLE
                    && let Ok(number) = literal.value().parse()
                {
                    return Self::of_double(number);
                }
                (literal.value(), xxh3_64(literal.language().unwrap_or(literal.datatype().as_str()).as_bytes()))
            }
        };
        let hash = xxh3_128_with_seed(text.as_bytes(), kind);
        Self((hash >> 64) as u64, hash as u64)
    }

    fn of_double(number: f64) -> Self {
        Self(0, if number.is_nan() { f64::NAN } else { number }.to_bits())
    }
}

/// Spells a typed literal as Oxigraph's store does, so that `"1.50"` and `"1.5"` are one double.
pub fn canonical(term: Term) -> Term {
    if term.is_literal() { ExpressionTerm::from(term).into() } else { term }
}

/// Stands for a building.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Owner(NonZeroU32);

impl Owner {
    /// Two names that collide only cost a look into the other building.
    pub fn named(building: &str) -> Self {
        Self(NonZeroU32::MIN | xxh3_64(building.as_bytes()) as u32)
    }
}

#[derive(Clone, Debug)]
pub enum Node<'a> {
    Stored(&'a Entry),
    Double(f64),
    /// From the query's text, an expression or a reading.
    Made(Rc<Entry>),
}

impl Node<'_> {
    pub fn new(term: impl Into<Term>) -> Self {
        let term = canonical(term.into());
        Self::Made(Rc::new(Entry::new(term.as_ref(), None)))
    }

    pub fn key(&self) -> Key {
        match self {
            Self::Stored(entry) => entry.key,
            Self::Double(number) => Key::of_double(*number),
            Self::Made(entry) => entry.key,
        }
    }

    pub fn owner(&self) -> Option<Owner> {
        self.entry()?.owner
    }

    pub fn is_literal(&self) -> bool {
        self.entry().is_none_or(|entry| entry.term().is_literal())
    }

    pub fn iri(&self) -> Option<&str> {
        match self.entry()?.term() {
            TermRef::NamedNode(node) => Some(node.as_str()),
            _ => None,
        }
    }

    pub fn to_term(&self) -> Term {
        match self {
            Self::Stored(entry) => entry.term().into_owned(),
            Self::Double(number) => Literal::from(*number).into(),
            Self::Made(entry) => entry.term().into_owned(),
        }
    }

    fn entry(&self) -> Option<&Entry> {
        match self {
            Self::Stored(entry) => Some(entry),
            Self::Double(_) => None,
            Self::Made(entry) => Some(entry),
        }
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

#[cfg(test)]
mod tests {
    use oxigraph::model::{BlankNode, NamedNode};

    use super::*;

    #[test]
    fn one_value_is_one_node_however_it_is_spelt() {
        assert_eq!(Node::new(Literal::new_typed_literal("2.150e1", xsd::DOUBLE)), Node::Double(21.5));
        assert_eq!(Node::new(Literal::new_typed_literal("1", xsd::BOOLEAN)), Node::new(Literal::from(true)));
    }

    #[test]
    fn terms_of_different_kinds_differ() {
        let nodes = [
            Node::new(NamedNode::new_unchecked("1")),
            Node::new(BlankNode::new_unchecked("1")),
            Node::new(Literal::from("1")),
            Node::new(Literal::new_language_tagged_literal_unchecked("1", "en")),
            Node::new(Literal::from(1)),
            Node::Double(1.0),
        ];
        for (position, node) in nodes.iter().enumerate() {
            assert!(!nodes[..position].contains(node), "{node:?}");
        }
    }
}
