//! A term as an index stores it: its key, and one text.

use oxigraph::model::vocab::xsd;
use oxigraph::model::{BlankNodeRef, LiteralRef, NamedNodeRef, TermRef};
use serde::{Deserialize, Serialize};

use super::{Key, Owner};

/// These are stored as a number, not written out for each literal.
const USUAL_DATATYPES: [NamedNodeRef<'static>; 5] =
    [xsd::STRING, xsd::DOUBLE, xsd::INTEGER, xsd::BOOLEAN, xsd::DATE_TIME];
/// Stands before a language or a datatype, neither of which can hold it.
const SEPARATOR: char = '\0';

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Entry {
    pub key: Key,
    /// The building for which we made this IRI. Only a Turtle file can mention it in another.
    pub owner: Option<Owner>,
    kind: Kind,
    text: Box<str>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Kind {
    Iri,
    Blank,
    /// With its place in [`USUAL_DATATYPES`].
    Usual(u8),
    /// The text ends with the language.
    InLanguage,
    /// The text ends with the datatype.
    Typed,
}

impl Entry {
    pub fn new(term: TermRef<'_>, owner: Option<Owner>) -> Self {
        Self::with_key(Key::of(term), term, owner)
    }

    pub(super) fn with_key(key: Key, term: TermRef<'_>, owner: Option<Owner>) -> Self {
        let (kind, text) = match term {
            TermRef::NamedNode(node) => (Kind::Iri, node.as_str().into()),
            TermRef::BlankNode(node) => (Kind::Blank, node.as_str().into()),
            TermRef::Literal(literal) => {
                let (value, datatype) = (literal.value(), literal.datatype());
                if let Some(language) = literal.language() {
                    (Kind::InLanguage, format!("{value}{SEPARATOR}{language}").into())
                } else if let Some(place) = USUAL_DATATYPES.iter().position(|usual| *usual == datatype) {
                    (Kind::Usual(place as u8), value.into())
                } else {
                    (Kind::Typed, format!("{value}{SEPARATOR}{}", datatype.as_str()).into())
                }
            }
        };
        Self { key, owner, kind, text }
    }

    pub fn term(&self) -> TermRef<'_> {
        let text = &*self.text;
        match self.kind {
            Kind::Iri => NamedNodeRef::new_unchecked(text).into(),
            Kind::Blank => BlankNodeRef::new_unchecked(text).into(),
            Kind::Usual(place) => LiteralRef::new_typed_literal(text, USUAL_DATATYPES[usize::from(place)]).into(),
            Kind::InLanguage => {
                let (value, language) = text.rsplit_once(SEPARATOR).unwrap_or_default();
                LiteralRef::new_language_tagged_literal_unchecked(value, language).into()
            }
            Kind::Typed => {
                let (value, datatype) = text.rsplit_once(SEPARATOR).unwrap_or_default();
                LiteralRef::new_typed_literal(value, NamedNodeRef::new_unchecked(datatype)).into()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_term_comes_back_as_it_was() {
        let terms: [TermRef; 7] = [
            xsd::DATE.into(),
            BlankNodeRef::new_unchecked("b1").into(),
            BlankNodeRef::new_unchecked("room").into(),
            LiteralRef::new_simple_literal("a\0b").into(),
            LiteralRef::new_typed_literal("1.5", xsd::DOUBLE).into(),
            LiteralRef::new_typed_literal("a\0b", xsd::DATE).into(),
            LiteralRef::new_language_tagged_literal_unchecked("Büro\0", "de").into(),
        ];
        for term in terms {
            assert_eq!(Entry::new(term, None).term(), term);
        }
    }
}
