//! All buildings, ready to be read together with a snapshot of the points.

use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use oxigraph::model::{NamedNode, NamedOrBlankNode, Term, Triple};
use parking_lot::Mutex;
use roomtwin_core::brick::ValueKind;
use roomtwin_sensors::{Point, Snapshot};
use rustc_hash::FxHashMap;

use super::live::Live;
use super::store::{Key, Node};
use super::view::Part;
use super::{Base, BuildingGraph, GraphFormat};

/// Make one whenever a building changes, and keep it: it caches the index of the points.
pub struct Dataset {
    buildings: Arc<Buildings>,
    overlay: Mutex<Option<Arc<Overlay>>>,
}

pub struct Buildings {
    pub base: Base,
    pub graphs: Vec<BuildingGraph>,
    by_graph_iri: FxHashMap<String, usize>,
}

/// The live layer of each building, for one set of points.
pub struct Overlay {
    pub points: Arc<Vec<Arc<Point>>>,
    pub layers: Vec<Live>,
}

impl Overlay {
    /// A point's place in the snapshot, and the datatype of its value.
    pub fn find_point(&self, iri: &Term) -> Option<(usize, ValueKind)> {
        let key = Key::of(iri);
        self.layers.iter().find_map(|layer| layer.readings.find(key))
    }

    fn fits(&self, snapshot: &Snapshot) -> bool {
        Arc::ptr_eq(&self.points, snapshot.points())
    }
}

impl Buildings {
    /// The building that an IRI names, or names a thing of.
    pub fn holding(&self, iri: &str) -> Option<&BuildingGraph> {
        Some(&self.graphs[*self.by_graph_iri.get(self.base.graph_of(iri)?)?])
    }

    pub fn named(&self, name: &str) -> Option<&BuildingGraph> {
        self.holding(self.base.graph_iri(name).as_str())
    }
}

impl Dataset {
    pub fn new(base: &Base, graphs: Vec<BuildingGraph>) -> Self {
        let iris = graphs.iter().map(|graph| base.graph_iri(graph.name()).into_string());
        let by_graph_iri = iris.zip(0..).collect();
        Self { buildings: Arc::new(Buildings { base: base.clone(), graphs, by_graph_iri }), overlay: Mutex::default() }
    }

    /// Writes one building's graph, with its live points if a snapshot is given. The same input gives the same bytes.
    pub fn write_building(
        &self,
        name: &str,
        format: GraphFormat,
        points: Option<&Snapshot>,
        writer: &mut dyn Write,
    ) -> io::Result<()> {
        let unknown = || io::Error::new(io::ErrorKind::NotFound, format!("there is no building `{name}`"));
        let building = self.buildings.named(name).ok_or_else(unknown)?;
        let no_points = Snapshot::default();
        let snapshot = points.unwrap_or(&no_points);
        let live = Live::new(&self.buildings.base, building, &points_of(snapshot).remove(name).unwrap_or_default());
        let part = Part::building(building, &live, snapshot);
        let mut serializer = format.serializer(BufWriter::new(writer));
        for triple in part.triples().filter_map(to_triple) {
            serializer.serialize_triple(&triple)?;
        }
        serializer.finish()?.flush()
    }

    /// The place in the snapshot of the point with this IRI.
    pub fn find_point(&self, iri: &str, points: &Snapshot) -> Option<usize> {
        Some(self.overlay(points).find_point(&NamedNode::new_unchecked(iri).into())?.0)
    }

    pub(super) fn buildings(&self) -> &Arc<Buildings> {
        &self.buildings
    }

    /// Never waits, and never builds one.
    pub(super) fn cached_overlay(&self, snapshot: &Snapshot) -> Option<Arc<Overlay>> {
        self.overlay.try_lock()?.clone().filter(|overlay| overlay.fits(snapshot))
    }

    pub(super) fn overlay(&self, snapshot: &Snapshot) -> Arc<Overlay> {
        let mut cached = self.overlay.lock();
        if let Some(overlay) = cached.as_ref().filter(|overlay| overlay.fits(snapshot)) {
            return Arc::clone(overlay);
        }
        let points = points_of(snapshot);
        let Buildings { base, graphs, .. } = &*self.buildings;
        let layer = |graph: &BuildingGraph| Live::new(base, graph, points.get(graph.name()).map_or(&[], Vec::as_slice));
        let overlay = Overlay { points: Arc::clone(snapshot.points()), layers: graphs.iter().map(layer).collect() };
        Arc::clone(cached.insert(Arc::new(overlay)))
    }
}

/// Each building's points, with their places in the snapshot.
fn points_of(snapshot: &Snapshot) -> FxHashMap<&str, Vec<(usize, &Point)>> {
    let mut by_building = FxHashMap::<_, Vec<_>>::default();
    for (position, point) in snapshot.points().iter().enumerate() {
        if let Some(building) = point.building.as_deref() {
            by_building.entry(building).or_default().push((position, &**point));
        }
    }
    by_building
}

fn to_triple([subject, predicate, object]: [Node<'_>; 3]) -> Option<Triple> {
    let Term::NamedNode(predicate) = predicate.to_term() else { return None };
    Some(Triple::new(NamedOrBlankNode::try_from(subject.to_term()).ok()?, predicate, object.to_term()))
}
