//! The formats that results and graphs are written in.

use std::io::Write;

use oxigraph::io::{JsonLdProfileSet, RdfFormat, RdfSerializer, WriterQuadSerializer};
use oxigraph::sparql::results::QueryResultsFormat;

use super::vocab::PREFIXES;

/// For the results of SELECT and ASK.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TableFormat {
    #[default]
    Json,
    Xml,
    Csv,
    Tsv,
}

impl TableFormat {
    pub fn from_media_type(media_type: &str) -> Option<Self> {
        match media_type.to_ascii_lowercase().as_str() {
            "application/sparql-results+json" | "application/json" => Some(Self::Json),
            "application/sparql-results+xml" | "application/xml" | "text/xml" => Some(Self::Xml),
            "text/csv" => Some(Self::Csv),
            "text/tab-separated-values" => Some(Self::Tsv),
            _ => None,
        }
    }

    pub fn media_type(self) -> &'static str {
        self.oxigraph().media_type()
    }

    pub(super) fn oxigraph(self) -> QueryResultsFormat {
        match self {
            Self::Json => QueryResultsFormat::Json,
            Self::Xml => QueryResultsFormat::Xml,
            Self::Csv => QueryResultsFormat::Csv,
            Self::Tsv => QueryResultsFormat::Tsv,
        }
    }
}

/// For a building's graph, and the results of CONSTRUCT and DESCRIBE.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum GraphFormat {
    #[default]
    Turtle,
    NTriples,
    JsonLd,
    RdfXml,
}

impl GraphFormat {
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "ttl" => Some(Self::Turtle),
            "nt" => Some(Self::NTriples),
            "jsonld" => Some(Self::JsonLd),
            _ => None,
        }
    }

    pub fn from_media_type(media_type: &str) -> Option<Self> {
        match media_type.to_ascii_lowercase().as_str() {
            "text/turtle" | "application/turtle" | "application/x-turtle" | "text/n3" => Some(Self::Turtle),
            "application/n-triples" => Some(Self::NTriples),
            "application/ld+json" | "application/json" => Some(Self::JsonLd),
            "application/rdf+xml" | "application/xml" => Some(Self::RdfXml),
            _ => None,
        }
    }

    pub fn media_type(self) -> &'static str {
        self.oxigraph().media_type()
    }

    pub(super) fn serializer<W: Write>(self, writer: W) -> WriterQuadSerializer<W> {
        let plain = RdfSerializer::from_format(self.oxigraph());
        let prefixed = PREFIXES.iter().try_fold(plain.clone(), |so_far, &(name, iri)| so_far.with_prefix(name, iri));
        prefixed.unwrap_or(plain).for_writer(writer)
    }

    fn oxigraph(self) -> RdfFormat {
        match self {
            Self::Turtle => RdfFormat::Turtle,
            Self::NTriples => RdfFormat::NTriples,
            Self::JsonLd => RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() },
            Self::RdfXml => RdfFormat::RdfXml,
        }
    }
}
