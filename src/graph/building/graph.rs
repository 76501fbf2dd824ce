//! Everything about one building that changes only when its files do.

use std::sync::Arc;

use oxigraph::model::{NamedNode, NamedNodeRef};
use roomtwin_core::geometry::PlacedMesh;
use roomtwin_core::model::Warning;
use roomtwin_core::properties::FileProperties;
use roomtwin_core::twin::Twin;
use roomtwin_sensors::BrickPoint;
use roomtwin_spatial::{Routes, SpatialIndex, Thing};
use rustc_hash::FxHashMap;

use super::DeclaredPoint;
use super::shapes::{ShapeSource, Shapes};
use super::writer::Writer;
use crate::Base;
use crate::import::{Imported, TurtleFile, import};
use crate::store::{Builder, Entry, Id, Index, Key, Owner};
use crate::vocab::rt;

/// One building's triples and shapes. It never changes, and a clone shares it.
#[derive(Clone)]
pub struct BuildingGraph {
    facts: Arc<Facts>,
    connections: Arc<Index>,
    shapes: Arc<Shapes>,
}

struct Facts {
    name: String,
    iri: Entry,
    owner: Owner,
    triples: Index,
    things: FxHashMap<Key, Thing>,
    rooms: Vec<Id>,
    zones: Vec<Id>,
    elements: Vec<Id>,
    declared_points: Vec<DeclaredPoint>,
    imported: Option<Imported>,
    warnings: Vec<Warning>,
}

impl BuildingGraph {
    /// Elements have no shape and no connections until [`Self::with_bodies`].
    pub fn new(base: &Base, name: &str, twin: &Twin, turtle: &[&TurtleFile], properties: &[&FileProperties]) -> Self {
        let mut writer = Writer::new(base, name, twin);
        // Turtle files without a model say for themselves which places there are.
        if turtle.is_empty() || !twin.project.files.is_empty() || !twin.zones.is_empty() {
            writer.write_places();
        }
        let declared_points = writer.write_elements();
        writer.write_envelopes();
        let mut warnings = writer.write_properties(properties);
        let mut imported = (!turtle.is_empty()).then(|| import(&mut writer, turtle));
        if let Some(imported) = &mut imported {
            warnings.append(&mut imported.warnings);
        }
        let things = writer.things();
        let Writer { out, rooms, zones, elements, .. } = writer;
        let owner = Owner::named(name);
        let iri = Entry::new(base.graph_iri(name).as_ref().into(), Some(owner));
        let triples = out.finish();
        let facts = Facts {
            name: name.into(),
            iri,
            owner,
            triples,
            things,
            rooms,
            zones,
            elements,
            declared_points,
            imported,
            warnings,
        };
        Self { facts: Arc::new(facts), connections: Arc::default(), shapes: Arc::new(Shapes::of_rooms(twin)) }
    }

    /// The same graph with a body for each element of the twin, and `rt:connectedTo`. It takes seconds on a large model.
    pub fn with_bodies(&self, twin: &Arc<Twin>, bodies: &[Option<PlacedMesh>]) -> Self {
        let connected = SpatialIndex::new(twin, bodies).connected_elements();
        let both = (twin.clone(), bodies.to_vec());
        self.with_shapes(&connected, Box::new(move || both.clone()))
    }

    /// As [`Self::with_bodies`], for a caller who knows the connected elements, and keeps the bodies until they are needed.
    pub fn with_shapes(&self, connected: &[[usize; 2]], source: ShapeSource) -> Self {
        let mut out = Builder::default();
        for pair in connected {
            let [a, b] = pair.map(|element| out.copy(self.entry(Thing::Element(element))));
            out.link(a, rt::CONNECTED_TO, b);
            out.link(b, rt::CONNECTED_TO, a);
        }
        let connections = Arc::new(out.finish_beside(self.triples()));
        Self { facts: Arc::clone(&self.facts), connections, shapes: Arc::new(Shapes::new(source)) }
    }

    /// Frees what spatial questions need, unless one was asked since the last call. The next one makes it again.
    pub fn release_unused_shapes(&self) {
        self.shapes.release_if_unused();
    }

    pub fn name(&self) -> &str {
        &self.facts.name
    }

    /// The properties that could not be read, and what in the Turtle files could not be joined to the model.
    pub fn warnings(&self) -> &[Warning] {
        &self.facts.warnings
    }

    /// The points that the Turtle files declare.
    pub fn brick_points(&self) -> &[BrickPoint] {
        self.facts.imported.as_ref().map_or(&[], |imported| &imported.points)
    }

    /// Our IRI for a thing that a Turtle file names in its own way.
    pub(crate) fn matched_with(&self, theirs: Key) -> Option<&NamedNode> {
        self.facts.imported.as_ref()?.matched.get(&theirs)
    }

    pub(crate) fn iri(&self) -> &Entry {
        &self.facts.iri
    }

    pub(crate) fn owner(&self) -> Owner {
        self.facts.owner
    }

    /// Whether it has Turtle files, which can speak of anything.
    pub(crate) fn is_open(&self) -> bool {
        self.facts.imported.is_some()
    }

    pub(crate) fn triples(&self) -> &Index {
        &self.facts.triples
    }

    pub(crate) fn connections(&self) -> &Index {
        &self.connections
    }

    pub(crate) fn spatial_index(&self) -> Arc<SpatialIndex> {
        self.shapes.index()
    }

    /// Nothing until the elements have their bodies.
    pub(crate) fn routes(&self) -> Option<&Routes> {
        self.shapes.routes()
    }

    pub(crate) fn declared_points(&self) -> &[DeclaredPoint] {
        &self.facts.declared_points
    }

    pub(crate) fn has(&self, subject: &NamedNode, predicate: NamedNodeRef<'_>, object: &NamedNode) -> bool {
        !self.triples().matches([Key::of(subject), Key::of(predicate), Key::of(object)].map(Some)).is_empty()
    }

    pub(crate) fn thing(&self, key: Key) -> Option<Thing> {
        self.facts.things.get(&key).copied()
    }

    pub(crate) fn entry(&self, thing: Thing) -> &Entry {
        self.triples().entry(match thing {
            Thing::Room(index) => self.facts.rooms[index],
            Thing::Zone(index) => self.facts.zones[index],
            Thing::Element(index) => self.facts.elements[index],
        })
    }
}
