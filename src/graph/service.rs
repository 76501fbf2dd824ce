//! What the SPARQL endpoint says of itself, in the W3C's vocabulary for service descriptions.

use std::io;

use oxigraph::model::{BlankNode, NamedNode, NamedOrBlankNode, Term, Triple};

use super::query::function_iris;
use super::vocab::{in_namespace, rdf};
use super::{Answer, Dataset, GraphFormat};

const FORMATS: [&str; 8] = [
    "SPARQL_Results_JSON",
    "SPARQL_Results_XML",
    "SPARQL_Results_CSV",
    "SPARQL_Results_TSV",
    "Turtle",
    "N-Triples",
    "JSON-LD",
    "RDF_XML",
];

impl Dataset {
    /// `endpoint` is the address that the client asked at. It is left out if it is no IRI.
    pub fn describe_service(&self, endpoint: &str, format: GraphFormat) -> io::Result<Answer> {
        let sd = |name| in_namespace("http://www.w3.org/ns/sparql-service-description#", name);
        let blank = |name: &str| NamedOrBlankNode::from(BlankNode::new_unchecked(name));
        let (service, dataset, default) = (blank("service"), blank("dataset"), blank("default"));
        let mut triples = Vec::new();
        let mut add = |subject: &NamedOrBlankNode, predicate: NamedNode, object: Term| {
            triples.push(Triple::new(subject.clone(), predicate, object));
        };
        add(&service, rdf::TYPE.into(), sd("Service").into());
        if let Ok(endpoint) = NamedNode::new(endpoint) {
            add(&service, sd("endpoint"), endpoint.into());
        }
        add(&service, sd("supportedLanguage"), sd("SPARQL11Query").into());
        add(&service, sd("feature"), sd("UnionDefaultGraph").into());
        for name in FORMATS {
            add(&service, sd("resultFormat"), in_namespace("http://www.w3.org/ns/formats/", name).into());
        }
        for function in function_iris() {
            add(&service, sd("extensionFunction"), function.into());
        }
        add(&service, sd("defaultDataset"), dataset.clone().into());
        add(&dataset, rdf::TYPE.into(), sd("Dataset").into());
        add(&dataset, sd("defaultGraph"), default.clone().into());
        add(&default, rdf::TYPE.into(), sd("Graph").into());
        for (index, building) in self.buildings().graphs.iter().enumerate() {
            let graph = blank(&format!("graph{index}"));
            add(&dataset, sd("namedGraph"), graph.clone().into());
            add(&graph, rdf::TYPE.into(), sd("NamedGraph").into());
            add(&graph, sd("name"), building.iri().term().into_owned());
        }
        let mut serializer = format.serializer(Vec::new());
        for triple in &triples {
            serializer.serialize_triple(triple)?;
        }
        Ok(Answer { media_type: format.media_type(), body: serializer.finish()? })
    }
}
