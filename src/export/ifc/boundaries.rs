//! Second-level space boundaries, and the elements that they must name.
//!
//! Those elements have the source's GlobalIds and no bodies, so that nothing is drawn twice over the source.

use glam::DVec2;
use roomtwin_core::ifc_file::optional;
use roomtwin_core::model::ElementKind;
use roomtwin_core::part21::Ref;
use rustc_hash::FxHashMap;

use super::document::{Document, Place, stand_in};
use crate::boundaries::{Beyond, Boundary, Plane};
use crate::number::rounded;

const CLASS: &str = "IFCRELSPACEBOUNDARY2NDLEVEL";

struct Writer<'a, 'b> {
    document: &'b mut Document<'a>,
    spaces: &'b [Option<Place>],
    elements: FxHashMap<usize, Ref>,
    /// The elements of each storey, and last those of the building.
    contents: Vec<Vec<Ref>>,
    count: usize,
}

/// A boundary's entity in its own room, and that in the room beyond.
type Pair = (Ref, Option<Ref>);

/// `places` are the storeys, and last the building.
pub fn write(document: &mut Document, boundaries: &[Boundary], spaces: &[Option<Place>], places: &[Place]) {
    let twin = document.twin;
    let contents = vec![Vec::new(); places.len()];
    let mut writer = Writer { document, spaces, elements: FxHashMap::default(), contents, count: 0 };
    for (index, boundary) in boundaries.iter().enumerate() {
        // A wall says more of a face than the column or the lining in it.
        let is_minor =
            |&element: &usize| matches!(twin.elements[element].kind, ElementKind::Column | ElementKind::Covering);
        let (element, nature) = match boundary.elements.iter().copied().min_by_key(is_minor) {
            Some(element) => (writer.element(element), "PHYSICAL"),
            None => {
                let element =
                    writer.document.thing("IFCVIRTUALELEMENT", &stand_in(&format!("face {index}")), "$,$,$,$");
                (element, if boundary.is_open { "VIRTUAL" } else { "NOTDEFINED" })
            }
        };
        let parents = writer.pair(boundary, &boundary.outline, (element, nature), None);
        for (opening, corners) in &boundary.openings {
            let filling = writer.element(twin.openings[*opening].element);
            writer.pair(boundary, corners, (filling, "PHYSICAL"), Some(parents));
        }
    }
    for (place, elements) in places.iter().zip(writer.contents) {
        writer.document.out.contain(place.entity, &elements);
    }
}

impl Writer<'_, '_> {
    fn element(&mut self, index: usize) -> Ref {
        if let Some(&entity) = self.elements.get(&index) {
            return entity;
        }
        let element = &self.document.twin.elements[index];
        let (class, rest) = match element.kind {
            ElementKind::Door => ("IFCDOOR", "$,$,$,$,$,$,$,$,$"),
            ElementKind::Window => ("IFCWINDOW", "$,$,$,$,$,$,$,$,$"),
            ElementKind::Roof if element.identity.ifc_class == "IfcSlab" => ("IFCSLAB", "$,$,$,$,.ROOF."),
            ElementKind::Roof => ("IFCROOF", "$,$,$,$,$"),
            ElementKind::Wall => ("IFCWALL", "$,$,$,$,$"),
            ElementKind::CurtainWall => ("IFCCURTAINWALL", "$,$,$,$,$"),
            ElementKind::Slab => ("IFCSLAB", "$,$,$,$,$"),
            ElementKind::Column => ("IFCCOLUMN", "$,$,$,$,$"),
            _ => ("IFCCOVERING", "$,$,$,$,$"),
        };
        let entity = self.document.thing(class, &element.identity, rest);
        let building = self.contents.len() - 1;
        self.contents[element.storey.unwrap_or(building)].push(entity);
        self.elements.insert(index, entity);
        entity
    }

    /// Writes a ring of a boundary for each of its rooms. `parents` are given for a door or window.
    fn pair(
        &mut self,
        boundary: &Boundary,
        ring: &[DVec2],
        (element, nature): (Ref, &str),
        parents: Option<Pair>,
    ) -> Pair {
        let front = self.document.out.file.reserve();
        let mut sides = vec![(front, boundary.room, boundary.plane, parents.map(|pair| pair.0))];
        let (level, exposure) = match boundary.beyond {
            Beyond::Room(other) => {
                let plane = Plane { normal: -boundary.plane.normal, ..boundary.plane };
                sides.push((self.document.out.file.reserve(), other, plane, parents.and_then(|pair| pair.1)));
                ("2a", "INTERNAL")
            }
            Beyond::Indoors => ("2b", "INTERNAL"),
            Beyond::Air => ("2a", "EXTERNAL"),
            Beyond::Ground => ("2a", "EXTERNAL_EARTH"),
        };
        let back = sides.get(1).map(|side| side.0);
        for (entity, room, plane, parent) in sides {
            let Some(space) = self.spaces[room] else { continue };
            let mut corners: Vec<DVec2> = ring.iter().map(|&at| plane.flatten(boundary.plane.raise(at))).collect();
            if entity != front {
                corners.reverse();
            }
            let out = &mut self.document.out;
            let frame = out.frame(plane.origin - space.origin, Some([plane.normal, plane.x]));
            let basis = out.add(format_args!("IFCPLANE({frame})"));
            let outline = out.polyline(corners.into_iter().map(|corner| corner.map(rounded)));
            let surface = out.add(format_args!("IFCCURVEBOUNDEDPLANE({basis},{outline},())"));
            let geometry = out.add(format_args!("IFCCONNECTIONSURFACEGEOMETRY({surface},$)"));
            self.count += 1;
            let (id, space) = (out.global_id(CLASS, self.count), space.entity);
            let (parent, opposite) = (optional(parent), optional(if entity == front { back } else { Some(front) }));
            out.file.fill(
                entity,
                format_args!(
                    "{CLASS}('{id}',$,'2ndLevel','{level}',{space},{element},{geometry},.{nature}.,.{exposure}.,\
                     {parent},{opposite})"
                ),
            );
        }
        (front, back)
    }
}
