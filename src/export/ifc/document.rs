//! The spatial structure, the spaces and the zones.
//!
//! The file has the source's length unit, since viewers disagree on how a map conversion's scale relates to that.

use std::collections::BTreeMap;

use glam::DVec3;
use roomtwin_core::ifc_file::{Contexts, IfcFile, optional};
use roomtwin_core::model::{Declared, Identity, Origin, StatedNeighbour, is_global_id};
use roomtwin_core::part21::{List, Real, Ref, Text};
use roomtwin_core::twin::{Relation, Role, Room, Twin};
use rustc_hash::FxHashSet;

use super::georeference;
use crate::boundaries::{Boundaries, floor_area};
use crate::number::rounded;
use crate::selection::Selection;

const DESCRIPTION: &str = "ViewDefinition [DesignTransferView, SpaceBoundary2ndLevelAddOnView]";
/// The most characters that an `IfcLabel` holds.
const MAX_LABEL: usize = 255;
/// A GlobalId is written in base 64.
const BITS_PER_ID_LETTER: u32 = 6;

pub struct Document<'a> {
    pub twin: &'a Twin,
    pub out: IfcFile,
    used_ids: FxHashSet<String>,
    /// The GlobalId that each written room has got.
    room_ids: BTreeMap<usize, String>,
}

/// A building, a storey or a space.
#[derive(Clone, Copy)]
pub struct Place {
    pub entity: Ref,
    placement: Ref,
    /// Where its own coordinates begin.
    pub origin: DVec3,
}

pub fn write(selection: &Selection) -> String {
    let twin = selection.twin;
    let project_id = twin.project.files.first().map_or("", |file| &file.project_id);
    // What we make up must differ from one project to the next.
    let mut seed = 0_u64;
    for byte in project_id.bytes() {
        seed = seed.rotate_left(BITS_PER_ID_LETTER) ^ u64::from(byte);
    }
    let out = IfcFile::new(DESCRIPTION, twin.project.georeference.length_unit.unwrap_or(1.0), seed);
    let mut document = Document { twin, out, used_ids: FxHashSet::default(), room_ids: BTreeMap::new() };
    let contexts = document.out.contexts(twin.project.georeference.world, twin.project.true_north);
    let (building, storeys) = document.tree(contexts);

    let mut spaces = vec![None; twin.rooms.len()];
    let mut contents = vec![Vec::new(); storeys.len() + 1];
    for (index, room) in twin.rooms.iter().enumerate() {
        if selection.has_room(index) && room.role == Role::Room {
            let around = room.space.storey.map_or(building, |storey| storeys[storey]);
            let space = document.space(room, index, around, contexts.body);
            contents[room.space.storey.unwrap_or(storeys.len())].push(space.entity);
            spaces[index] = Some(space);
        }
    }
    let places: Vec<Place> = storeys.into_iter().chain([building]).collect();
    for (place, spaces) in places.iter().zip(contents) {
        document.out.aggregate(place.entity, &spaces);
    }
    document.neighbours(&spaces);
    for zone in selection.zones() {
        let entity = document.thing("IFCZONE", &zone.identity, "$,$");
        let members: Vec<Ref> = zone.rooms.iter().filter_map(|&room| Some(spaces[room]?.entity)).collect();
        document.out.assign(entity, &members);
    }
    super::boundaries::write(&mut document, &Boundaries::new(selection).all, &spaces, &places);
    document.out.file.finish()
}

fn label(text: &str) -> &str {
    match text.char_indices().nth(MAX_LABEL) {
        Some((end, _)) => &text[..end],
        None => text,
    }
}

impl Document<'_> {
    /// The source's GlobalId, unless that is invalid or taken.
    fn global_id(&mut self, identity: &Identity) -> String {
        let mut id = identity.global_id.clone();
        let mut attempt = 0;
        while !is_global_id(&id) || self.used_ids.contains(&id) {
            id = self.out.global_id(&identity.id, attempt);
            attempt += 1;
        }
        self.used_ids.insert(id.clone());
        id
    }

    /// `rest` begins with the `ObjectType`.
    pub fn thing(&mut self, class: &str, identity: &Identity, rest: impl std::fmt::Display) -> Ref {
        let id = self.global_id(identity);
        self.out.named(class, &id, identity.name.as_deref().map(label), rest)
    }

    /// Gives the first building, and each storey.
    fn tree(&mut self, contexts: Contexts) -> (Place, Vec<Place>) {
        let project = &self.twin.project;
        let main_file = project.sites.first().or(project.buildings.first()).map_or(0, |main| main.file);
        let source = project.files.get(main_file).cloned().unwrap_or_default();
        let id = self.global_id(&Identity { global_id: source.project_id, ..stand_in("project") });
        let units = [
            self.out.add(format_args!("IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.)")),
            self.out.add(format_args!("IFCSIUNIT(*,.VOLUMEUNIT.,$,.CUBIC_METRE.)")),
        ];
        let root = self.out.project(&id, "Rooms", Some(StatedNeighbour::PROJECT_TYPE), contexts, &units);
        if let Some(map) = &project.georeference.map {
            georeference::write_map_conversion(&mut self.out, contexts.model, map);
        }

        let world = self.out.frame(DVec3::ZERO, None);
        let ground = self.out.add(format_args!("IFCLOCALPLACEMENT($,{world})"));
        let location = georeference::site_attributes(&self.out, project.georeference.site);
        let site = project.sites.first().cloned().unwrap_or_else(|| stand_in("site"));
        let site = self.thing("IFCSITE", &site, format_args!("$,{ground},$,$,.ELEMENT.,{location},$,$"));
        self.out.aggregate(root, &[site]);

        let only = [stand_in("building")];
        let mut buildings = Vec::new();
        for identity in if project.buildings.is_empty() { &only[..] } else { &project.buildings } {
            let placement = self.out.placement(ground, DVec3::ZERO);
            let entity = self.thing("IFCBUILDING", identity, format_args!("$,{placement},$,$,.ELEMENT.,$,$,$"));
            buildings.push((Place { entity, placement, origin: DVec3::ZERO }, Vec::new()));
        }
        self.out.aggregate(site, &Vec::from_iter(buildings.iter().map(|(building, _)| building.entity)));

        let mut storeys = Vec::new();
        for storey in &self.twin.storeys {
            let (building, parts) = &mut buildings[storey.building.unwrap_or(0)];
            let origin = DVec3::Z * rounded(storey.elevation.unwrap_or(0.0));
            let placement = self.out.placement(building.placement, origin);
            let elevation = optional(storey.elevation.is_some().then_some(self.out.length(origin.z)));
            let rest = format_args!("$,{placement},$,$,.ELEMENT.,{elevation}");
            let entity = self.thing("IFCBUILDINGSTOREY", &storey.identity, rest);
            parts.push(entity);
            storeys.push(Place { entity, placement, origin });
        }
        for (building, parts) in &buildings {
            self.out.aggregate(building.entity, parts);
        }
        (buildings[0].0, storeys)
    }

    fn space(&mut self, room: &Room, index: usize, around: Place, context: Ref) -> Place {
        let origin = room.solid.as_ref().map_or(around.origin, |solid| solid.bounds().min.round());
        let placement = self.out.placement(around.placement, origin - around.origin);
        let mut body = None;
        if let Some(solid) = &room.solid {
            let mut faces = Vec::new();
            for face in &solid.faces {
                let mut rings = Vec::new();
                for ring in face {
                    rings.push(ring.iter().map(|&vertex| solid.vertices[vertex as usize]).collect());
                }
                faces.push(rings);
            }
            let brep = self.out.brep(&faces, origin);
            body = Some(self.out.body(context, "Brep", brep));
        }
        let origin_type = optional((room.space.origin == Origin::Found).then_some(Text(Origin::FOUND_OBJECT_TYPE)));
        let long_name = optional(room.space.long_name.as_deref().map(label).map(Text));
        let kind = if room.space.declared == Declared::Parking { "PARKING" } else { "SPACE" };
        let rest = format_args!("{origin_type},{placement},{},{long_name},.ELEMENT.,.{kind}.,$", optional(body));
        let id = self.global_id(&room.space.identity);
        let entity = self.out.named("IFCSPACE", &id, room.space.identity.name.as_deref().map(label), rest);
        self.room_ids.insert(index, id);
        self.quantities(room, index, entity);
        Place { entity, placement, origin }
    }

    /// Each pair of neighbours, as a property of its first room.
    fn neighbours(&mut self, spaces: &[Option<Place>]) {
        let mut sets: BTreeMap<(usize, &str), Vec<Ref>> = BTreeMap::new();
        for interface in &self.twin.interfaces {
            let [room, other] = interface.rooms;
            let is_above = interface.relation == Relation::Above;
            let is_open = !is_above && self.twin.rooms[room].opens_to.contains(&other);
            let set = StatedNeighbour::SETS.iter().find(|set| (set.1, set.2) == (is_above, is_open));
            if let (Some(_), Some(id), Some((set, ..))) = (spaces[room], self.room_ids.get(&other), set) {
                let area = Real(rounded(interface.area));
                let property = self.out.add(format_args!("IFCPROPERTYSINGLEVALUE('{id}',$,IFCAREAMEASURE({area}),$)"));
                sets.entry((room, set)).or_default().push(property);
            }
        }
        for (serial, ((room, name), properties)) in sets.into_iter().enumerate() {
            if let Some(space) = spaces[room] {
                let set = self.out.rooted("IFCPROPERTYSET", serial, name, List(&properties));
                self.out.define(space.entity, set);
            }
        }
    }

    /// The gross ones are those of the body, and the net ones those of the space that it was made from.
    fn quantities(&mut self, room: &Room, index: usize, space: Ref) {
        let Some(solid) = &room.solid else { return };
        let height = self.out.length(rounded(solid.bounds().size().z));
        let mut quantities = vec![self.out.add(format_args!("IFCQUANTITYLENGTH('Height',$,$,{height},$)"))];
        for (class, name, size) in [
            ("AREA", "GrossFloorArea", Some(floor_area(solid))),
            ("AREA", "NetFloorArea", room.net_area),
            ("VOLUME", "GrossVolume", Some(solid.volume())),
            ("VOLUME", "NetVolume", room.net_volume),
        ] {
            if let Some(size) = size {
                quantities
                    .push(self.out.add(format_args!("IFCQUANTITY{class}('{name}',$,$,{},$)", Real(rounded(size)))));
            }
        }
        let rest = format_args!("$,{}", List(&quantities));
        let set = self.out.rooted("IFCELEMENTQUANTITY", index, "Qto_SpaceBaseQuantities", rest);
        self.out.define(space, set);
    }
}

/// For a thing that the source lacks.
pub fn stand_in(id: &str) -> Identity {
    Identity { id: id.to_owned(), ..Identity::default() }
}
