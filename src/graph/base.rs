//! The IRIs of buildings, things and points.

use std::str::FromStr;
use std::sync::Arc;

use oxigraph::model::NamedNode;
use percent_encoding::percent_encode_byte;
use serde::Deserialize;

use crate::vocab::PROPERTY_NAMESPACE;

/// What every IRI that we make begins with.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Base(Arc<str>);

#[derive(Debug, thiserror::Error)]
#[error(
    "`{0}` cannot be the base of IRIs: give an absolute IRI that ends in `/`, `#` or `:`, such as `https://example.org/twin/`"
)]
pub struct BaseError(String);

impl Default for Base {
    fn default() -> Self {
        Self("urn:roomtwin:".into())
    }
}

impl FromStr for Base {
    type Err = BaseError;

    fn from_str(text: &str) -> Result<Self, BaseError> {
        let usable = text.ends_with(['/', '#', ':']) && NamedNode::new(format!("{text}a:b:c")).is_ok();
        if usable { Ok(Self(text.into())) } else { Err(BaseError(text.to_owned())) }
    }
}

impl TryFrom<String> for Base {
    type Error = BaseError;

    fn try_from(text: String) -> Result<Self, BaseError> {
        text.parse()
    }
}

impl Base {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn graph_iri(&self, building: &str) -> NamedNode {
        self.iri(&[building])
    }

    pub fn thing_iri(&self, building: &str, id: &str) -> NamedNode {
        self.iri(&[building, id])
    }

    pub fn point_iri(&self, id: &str) -> NamedNode {
        self.point_part_iri("point", id)
    }

    /// The IRI of a point, or of its `reading` or `series`. A point's id keeps its own `:` and `/`.
    pub(super) fn point_part_iri(&self, part: &str, id: &str) -> NamedNode {
        let mut iri = format!("{}{part}:", self.0);
        escape(id, ":/", &mut iri);
        NamedNode::new_unchecked(iri)
    }

    /// The base, then the parts with colons between them.
    pub(super) fn iri(&self, parts: &[&str]) -> NamedNode {
        let mut iri = String::with_capacity(self.0.len() + parts.iter().map(|part| part.len() + 1).sum::<usize>());
        iri.push_str(&self.0);
        for (position, part) in parts.iter().enumerate() {
            if position > 0 {
                iri.push(':');
            }
            escape(part, "", &mut iri);
        }
        NamedNode::new_unchecked(iri)
    }

    /// The IRI of the graph that a thing's IRI belongs to.
    pub(super) fn graph_of<'a>(&self, iri: &'a str) -> Option<&'a str> {
        let rest = iri.strip_prefix(&*self.0)?;
        Some(&iri[..self.0.len() + rest.find(':').unwrap_or(rest.len())])
    }
}

/// The predicate of an IFC property.
pub fn property_iri(name: &str) -> NamedNode {
    let mut iri = PROPERTY_NAMESPACE.to_owned();
    escape(name, "", &mut iri);
    NamedNode::new_unchecked(iri)
}

fn escape(text: &str, also_kept: &str, iri: &mut String) {
    for letter in text.chars() {
        if letter.is_alphanumeric() || "-._~$+=@".contains(letter) || also_kept.contains(letter) {
            iri.push(letter);
        } else {
            iri.extend(letter.encode_utf8(&mut [0; 4]).bytes().map(percent_encode_byte));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_gives_a_valid_iri_of_its_own() {
        let base = Base::default();
        assert_eq!(base.thing_iri("main", "2O2Fr$t4X7_f8").as_str(), "urn:roomtwin:main:2O2Fr$t4X7_f8");
        assert_eq!(base.point_iri("main:101/co2").as_str(), "urn:roomtwin:point:main:101/co2");
        let awkward = base.thing_iri("Süd: 50%", "<a> #\n\u{fffe}");
        assert_eq!(awkward.as_str(), "urn:roomtwin:Süd%3A%2050%25:%3Ca%3E%20%23%0A%EF%BF%BE");
        assert!(NamedNode::new(awkward.as_str()).is_ok());
        assert_eq!(base.graph_of(awkward.as_str()), Some(base.graph_iri("Süd: 50%").as_str()));
    }

    #[test]
    fn a_base_must_be_absolute_and_open_ended() {
        for good in ["https://example.org/twin/", "https://example.org/twin#", "urn:acme:"] {
            assert!(good.parse::<Base>().is_ok(), "{good}");
        }
        for bad in ["", "twin/", "https://example.org", "https://example.org:", "https://example.org/a b/"] {
            assert!(bad.parse::<Base>().is_err(), "{bad}");
        }
    }
}
