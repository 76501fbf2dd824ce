//! What the writers of places and elements share: a node for each thing of the twin.

use oxigraph::model::NamedNodeRef;
use roomtwin_core::model::Identity;
use roomtwin_core::twin::Twin;
use roomtwin_spatial::Thing;
use rustc_hash::FxHashMap;

use crate::Base;
use crate::store::{Builder, Id, Key, Owner};
use crate::vocab::{rdfs, reference, rt};

pub struct Writer<'a> {
    pub out: Builder,
    pub twin: &'a Twin,
    /// These two are empty until the places are written.
    pub sites: Vec<Id>,
    pub buildings: Vec<Id>,
    pub storeys: Vec<Id>,
    pub rooms: Vec<Id>,
    pub zones: Vec<Id>,
    pub elements: Vec<Id>,
    /// The places that contain each place.
    pub around: FxHashMap<Id, Vec<Id>>,
    pub building: &'a str,
    base: &'a Base,
    owner: Owner,
}

impl<'a> Writer<'a> {
    pub fn new(base: &'a Base, building: &'a str, twin: &'a Twin) -> Self {
        let owner = Owner::named(building);
        let mut out = Builder::default();
        let mut node = |identity: &Identity| out.own(base.thing_iri(building, &identity.id), owner);
        let storeys = twin.storeys.iter().map(|storey| node(&storey.identity)).collect();
        let rooms = twin.rooms.iter().map(|room| node(&room.space.identity)).collect();
        let zones = twin.zones.iter().map(|zone| node(&zone.identity)).collect();
        let elements = twin.elements.iter().map(|element| node(&element.identity)).collect();
        let (sites, buildings, around) = Default::default();
        Self { out, twin, sites, buildings, storeys, rooms, zones, elements, around, base, building, owner }
    }

    /// The things that can have a shape, by the key of their IRI.
    pub fn things(&self) -> FxHashMap<Key, Thing> {
        let rooms = self.rooms.iter().enumerate().map(|(index, &node)| (node, Thing::Room(index)));
        let zones = self.zones.iter().enumerate().map(|(index, &node)| (node, Thing::Zone(index)));
        let elements = self.elements.iter().enumerate().map(|(index, &node)| (node, Thing::Element(index)));
        rooms.chain(zones).chain(elements).map(|(node, thing)| (self.out.key(node), thing)).collect()
    }

    /// The node `<base><building>:<part>:<part>…`.
    pub fn node(&mut self, parts: &[&str]) -> Id {
        self.out.own(self.base.iri(&[&[self.building], parts].concat()), self.owner)
    }

    /// A node of some classes, with what is said of everything from IFC.
    pub fn thing(&mut self, identity: &Identity, classes: &[NamedNodeRef<'_>]) -> Id {
        let node = self.node(&[&identity.id]);
        self.identify(node, identity, identity.name.as_deref());
        self.out.types(node, classes);
        node
    }

    pub fn identify(&mut self, node: Id, identity: &Identity, label: Option<&str>) {
        self.out.text(node, rt::GLOBAL_ID, identity.global_id.as_str());
        self.out.text(node, rt::IFC_CLASS, identity.ifc_class.as_str());
        self.out.text(node, rdfs::LABEL, label);
    }

    /// Says in Brick's own way which entity of which IFC file a node is.
    pub fn refer_to_ifc(&mut self, node: Id, identity: &Identity) {
        let twin = self.twin;
        let Some(file) = twin.project.files.get(identity.file) else { return };
        if file.project_id.is_empty() || identity.global_id.is_empty() {
            return;
        }
        let project = self.node(&["file", &file.name]);
        self.out.types(project, &[reference::IFC_PROJECT]);
        self.out.text(project, reference::IFC_PROJECT_ID, file.project_id.as_str());
        self.out.text(project, reference::IFC_FILE_LOCATION, file.name.as_str());
        let entity = self.node(&[&identity.id, "ifc"]);
        self.out.link(node, reference::HAS_EXTERNAL_REFERENCE, entity);
        self.out.types(entity, &[reference::IFC_REFERENCE]);
        self.out.text(entity, reference::IFC_GLOBAL_ID, identity.global_id.as_str());
        self.out.link(entity, reference::HAS_IFC_PROJECT_REFERENCE, project);
    }
}
