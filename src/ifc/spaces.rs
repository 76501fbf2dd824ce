//! Spaces: what each is, its shape, and the size that the file states for it.

use std::sync::Arc;

use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType};
use rayon::prelude::*;
use roomtwin_core::model::{Declared, Origin, Space, StatedNeighbour, StatedSize};
use rustc_hash::{FxHashMap, FxHashSet};

use super::identity::identity;
use super::mesher::for_each_product;
use super::reader::Reader;
use super::stated::{Stated, named};
use super::step::{StepFile, text};
use super::units;
use crate::attributes::{
    ifc_connection_surface_geometry, ifc_element_type, ifc_object, ifc_property, ifc_property_single_value,
    ifc_quantity, ifc_rel_space_boundary, ifc_space,
};

/// Of a space and of its type. In IFC2X3 a space says here whether it is indoors.
const PREDEFINED_TYPE: usize = 9;

const HEIGHTS: [&str; 5] = ["Height", "NetHeight", "ClearHeight", "FinishCeilingHeight", "GrossHeight"];
/// A room's volume over its area times its height: from a pyramid to a room with a gallery over its low part.
const SHARE_OF_BOX: std::ops::Range<f64> = 1.0 / 3.0..3.0;

/// What the properties and quantities of one space say.
struct Facts {
    declared: Declared,
    is_external: bool,
    size: StatedSize,
    height: Option<f64>,
}

impl Reader<'_> {
    pub fn read_spaces(&mut self, stated: &Stated) {
        let records = self.records(|class| *class == IfcType::IfcSpace);
        let ids: Vec<u32> = records.iter().map(|record| record.id).collect();
        self.spaces = ids.iter().copied().zip(0..).collect();
        let units = ["AREAUNIT", "VOLUMEUNIT"].map(|kind| units::factor(self.file, &units::assigned(self.file, kind)?));
        let facts: Vec<Facts> = records.par_iter().map(|record| self.facts(record, stated, units)).collect();
        // Some exporters set the property on every space.
        let trusts_property = 2 * facts.iter().filter(|facts| facts.is_external).count() <= facts.len();

        let mut shapes = for_each_product(self.file, &ids, |mesher, space| mesher.space_body(space));
        let mut bodiless: Vec<u32> = Vec::new();
        for (&id, shape) in ids.iter().zip(&shapes) {
            let has_body = matches!(shape, Ok(shape) if shape.mesh.is_some());
            if !has_body {
                bodiless.push(id);
            }
        }
        let boundaries = boundaries(self.file, &bodiless);
        let stand_ins = for_each_product(self.file, &bodiless, |mesher, space| {
            let boundaries = boundaries.get(&space.id).map_or(&[][..], Vec::as_slice);
            Ok(mesher.space_stand_in(space, boundaries, facts[self.spaces[&space.id]].height))
        });
        for (id, stand_in) in bodiless.iter().zip(stand_ins) {
            if let Ok(Some(stand_in)) = stand_in {
                shapes[self.spaces[id]] = Ok(stand_in);
            }
        }

        let project = self.file.project().and_then(|id| self.file.get(id));
        let is_our_export = project
            .is_some_and(|project| project.get_string(ifc_object::OBJECT_TYPE) == Some(StatedNeighbour::PROJECT_TYPE));
        for ((record, facts), shape) in records.iter().zip(facts).zip(shapes) {
            let identity = identity(record);
            let is_outdoors = facts.declared == Declared::Room && facts.is_external && trusts_property;
            let space = Space {
                long_name: text(record, ifc_space::LONG_NAME),
                storey: self.enclosing(record.id, &self.storeys),
                declared: if is_outdoors { Declared::Outdoors } else { facts.declared },
                parent: self.enclosing(record.id, &self.spaces),
                stated: facts.size,
                mesh: self.findings.shape(&identity, shape).map(Arc::new),
                origin: origin(record),
                neighbours: is_our_export.then(|| neighbours(record, stated)),
                identity,
            };
            self.model.spaces.push(space);
        }
    }

    /// `units` are the project's for areas and volumes.
    fn facts(&self, space: &DecodedEntity, stated: &Stated, units: [Option<f64>; 2]) -> Facts {
        let type_object = self.relations.type_object.get(&space.id).and_then(|&id| self.file.get(id));
        let common = stated.properties(space.id, type_object.as_ref(), "Pset_SpaceCommon");
        let is_external = named(&common, "IsExternal")
            .and_then(|property| property.get(ifc_property_single_value::NOMINAL_VALUE)?.as_enum());

        let quantities = stated.quantities(space.id);
        let measure = |name: &str, usual_unit: Option<f64>| {
            let quantity = named(&quantities, name)?;
            let own_unit =
                quantity.get_ref(ifc_quantity::UNIT).and_then(|id| units::factor(self.file, &self.file.get(id)?));
            let size = quantity.get_float(ifc_quantity::VALUE)? * own_unit.or(usual_unit)?;
            if size.is_finite() && size > 0.0 { Some(size) } else { None }
        };
        let mut size = StatedSize {
            areas: ["NetFloorArea", "GrossFloorArea"].iter().filter_map(|name| measure(name, units[0])).collect(),
            volumes: ["NetVolume", "GrossVolume"].iter().filter_map(|name| measure(name, units[1])).collect(),
        };
        let height = HEIGHTS.iter().find_map(|name| measure(name, Some(self.file.metres_per_unit())));
        // Some versions of Revit write volumes in a mixture of units. One that the file's own figures rule out says nothing.
        if let (Some(area), Some(height)) = (size.areas.first(), height) {
            size.volumes.retain(|volume| SHARE_OF_BOX.contains(&(volume / (area * height))));
        }
        Facts {
            declared: declared(space, type_object.as_ref()),
            is_external: is_external.is_some_and(|value| value.eq_ignore_ascii_case("T")),
            height: height.or_else(|| Some(size.volumes.first()? / size.areas.first()?)),
            size,
        }
    }
}

fn neighbours(space: &DecodedEntity, stated: &Stated) -> Vec<StatedNeighbour> {
    let mut neighbours = Vec::new();
    for (set, is_above, is_open) in StatedNeighbour::SETS {
        for property in stated.properties(space.id, None, set) {
            if let Some(id) = text(&property, ifc_property::NAME)
                && let Some(area) = property.get_float(ifc_property_single_value::NOMINAL_VALUE)
                && area.is_finite()
            {
                neighbours.push(StatedNeighbour { id, is_above, is_open, area });
            }
        }
    }
    neighbours
}

fn origin(space: &DecodedEntity) -> Origin {
    if space.get_string(ifc_object::OBJECT_TYPE) == Some(Origin::FOUND_OBJECT_TYPE) {
        Origin::Found
    } else {
        Origin::Modelled
    }
}

fn declared(space: &DecodedEntity, type_object: Option<&DecodedEntity>) -> Declared {
    let word = |record: &DecodedEntity, attribute| {
        record.get(attribute).and_then(AttributeValue::as_enum).map(str::to_ascii_uppercase)
    };
    // Where the schema has no such predefined type, exporters write it as the object's type or the type's.
    let kinds = [
        word(space, PREDEFINED_TYPE),
        type_object.and_then(|object| word(object, PREDEFINED_TYPE)),
        text(space, ifc_object::OBJECT_TYPE),
        type_object.and_then(|object| text(object, ifc_element_type::ELEMENT_TYPE)),
    ];
    for kind in kinds.into_iter().flatten() {
        match kind.as_str() {
            "GFA" => return Declared::GrossArea,
            "PARKING" => return Declared::Parking,
            "EXTERNAL" => return Declared::Outdoors,
            _ => {}
        }
    }
    match word(space, ifc_space::COMPOSITION_TYPE).as_deref() {
        Some("PARTIAL") => Declared::Part,
        Some("COMPLEX") => Declared::Complex,
        _ => Declared::Room,
    }
}

/// The surfaces of the space boundaries of some spaces, but for those of doors and windows, which lie in others.
fn boundaries(file: &StepFile, spaces: &[u32]) -> FxHashMap<u32, Vec<u32>> {
    let spaces: FxHashSet<u32> = spaces.iter().copied().collect();
    let links = file.mentioning(IfcType::IfcRelSpaceBoundary, &spaces);

    let mut surfaces: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
    for (space, surface) in file.read(&links, |link| space_and_surface(file, &link)) {
        surfaces.entry(space).or_default().push(surface);
    }
    surfaces
}

fn space_and_surface(file: &StepFile, boundary: &DecodedEntity) -> Option<(u32, u32)> {
    if boundary.get_ref(ifc_rel_space_boundary::PARENT_BOUNDARY).is_some() {
        return None;
    }
    if let Some(element) = boundary.get_ref(ifc_rel_space_boundary::RELATED_BUILDING_ELEMENT)
        && let Some(class) = file.class_of(element)
    {
        for inner in [IfcType::IfcDoor, IfcType::IfcWindow, IfcType::IfcOpeningElement] {
            if class.is_subtype_of(inner) {
                return None;
            }
        }
    }
    let space = boundary.get_ref(ifc_rel_space_boundary::RELATING_SPACE)?;
    let geometry = file.get(boundary.get_ref(ifc_rel_space_boundary::CONNECTION_GEOMETRY)?)?;
    Some((space, geometry.get_ref(ifc_connection_surface_geometry::SURFACE_ON_RELATING_ELEMENT)?))
}
