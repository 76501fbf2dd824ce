//! Reads a Turtle file, and brings the names of older Brick versions up to date.

use oxigraph::io::{RdfFormat, RdfParser, RdfSyntaxError};
use oxigraph::model::{NamedNode, NamedOrBlankNode, Term, Triple};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::text::{EncodingError, decode};
use crate::vocab::current_name;

const MAX_BYTES: usize = 64 << 20;
/// Prefixes can make a small file stand for a great deal of text.
const MAX_EXPANDED_BYTES: usize = 512 << 20;

#[derive(Debug)]
pub struct TurtleFile {
    pub(super) name: String,
    pub(super) triples: Vec<Triple>,
}

#[derive(Debug, thiserror::Error)]
pub enum TurtleError {
    #[error("{file}: the file is too large: Turtle may have {} MiB, or {} MiB with its prefixes written out", MAX_BYTES >> 20, MAX_EXPANDED_BYTES >> 20)]
    TooLarge { file: String },
    #[error("{file}: {cause}")]
    Encoding { file: String, cause: EncodingError },
    #[error("{file}: not valid Turtle: {cause}")]
    Syntax { file: String, cause: RdfSyntaxError },
}

impl TurtleFile {
    pub fn read(name: &str, bytes: &[u8]) -> Result<Self, TurtleError> {
        if bytes.len() > MAX_BYTES {
            return Err(TurtleError::TooLarge { file: name.into() });
        }
        let text = decode(bytes).map_err(|cause| TurtleError::Encoding { file: name.into(), cause })?;
        let mut triples = Vec::new();
        let mut expanded = 0;
        for quad in parser(name).for_slice(text.as_bytes()) {
            let triple = updated(quad.map_err(|cause| TurtleError::Syntax { file: name.into(), cause })?.into());
            expanded += size(&triple);
            if expanded > MAX_EXPANDED_BYTES {
                return Err(TurtleError::TooLarge { file: name.into() });
            }
            triples.push(triple);
        }
        Ok(Self { name: name.into(), triples })
    }
}

/// Relative IRIs, such as `<#ahu>`, are resolved against the file's name.
fn parser(name: &str) -> RdfParser {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');
    let plain = || RdfParser::from_format(RdfFormat::Turtle);
    let name = utf8_percent_encode(name, ESCAPED);
    plain().with_base_iri(format!("file:///{name}")).unwrap_or_else(|_| plain())
}

fn size(triple: &Triple) -> usize {
    let subject = if let NamedOrBlankNode::NamedNode(node) = &triple.subject { node.as_str().len() } else { 0 };
    let object = match &triple.object {
        Term::NamedNode(node) => node.as_str().len(),
        Term::Literal(literal) => literal.value().len() + literal.datatype().as_str().len(),
        Term::BlankNode(_) => 0,
    };
    size_of::<Triple>() + subject + triple.predicate.as_str().len() + object
}

fn updated(triple: Triple) -> Triple {
    let subject = match triple.subject {
        NamedOrBlankNode::NamedNode(node) => renamed(node).into(),
        blank => blank,
    };
    let object = match triple.object {
        Term::NamedNode(node) => renamed(node).into(),
        other => other,
    };
    Triple { subject, predicate: renamed(triple.predicate), object }
}

fn renamed(node: NamedNode) -> NamedNode {
    current_name(node.as_str()).unwrap_or(node)
}
