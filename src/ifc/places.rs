//! Storeys, spaces and true north.

use std::sync::Arc;

use glam::DVec2;
use ifc_lite_core::{DecodedEntity, IfcType};
use roomtwin_core::model::{Declared, Origin, Space, Storey};

use super::classes::predefined_type;
use super::identity::{identity, positions};
use super::mesher::for_each_product;
use super::reader::Reader;
use super::step::{references, text};

impl Reader<'_> {
    /// North from the map conversion, which IFC4 lets overrule the context's own direction.
    pub fn true_north(&self, project: &DecodedEntity) -> Option<DVec2> {
        let map_x_axis = |map: DecodedEntity| DVec2::new(map.get_float(5)?, map.get_float(6)?).try_normalize();
        let maps = self.file.read_all(IfcType::IfcMapConversion, map_x_axis);
        let by_map = maps.first().map(|axis| DVec2::new(axis.y, axis.x));
        let by_context = references(project, 7).into_iter().find_map(|context| {
            let direction = self.file.get(self.file.get(context)?.get_ref(5)?)?;
            let [x, y, ..] = direction.get_list(0)? else { return None };
            DVec2::new(x.as_float()?, y.as_float()?).try_normalize()
        });
        // Exporters write an unturned map conversion when they know none.
        by_map.filter(|north| !north.abs_diff_eq(DVec2::Y, 1e-9)).or(by_context).or(by_map)
    }

    pub fn read_storeys(&mut self) {
        let records = self.records(|class| *class == IfcType::IfcBuildingStorey);
        let ids: Vec<u32> = records.iter().map(|record| record.id).collect();
        let placed: Vec<Option<f64>> = for_each_product(self.file, &ids, |mesher, storey| mesher.position(storey))
            .into_iter()
            .zip(&records)
            .map(|(position, record)| record.get_ref(5).and(position.ok()).map(|position| position.z))
            .collect();
        // Some exporters put every storey's placement at the building's origin, and the height in `Elevation` alone.
        let share_a_placement = placed.len() > 1 && placed.iter().all(|height| *height == placed[0]);
        let buildings = positions(self.model.project.buildings.iter());
        for (record, placed) in records.iter().zip(placed) {
            let stated = record.get_float(9).map(|height| height * self.file.metres_per_unit());
            let elevation = match (placed, stated) {
                (Some(base), Some(stated)) if share_a_placement => Some(base + stated),
                _ => placed.or(stated),
            };
            let elevation = elevation.filter(|height| height.is_finite());
            let building = self.enclosing(record.id, &buildings);
            self.model.storeys.push(Storey { identity: identity(record), elevation, building });
        }
        self.model.storeys.sort_by(Storey::by_height);
        self.storeys = positions(self.model.storeys.iter().map(|storey| &storey.identity));
    }

    pub fn read_spaces(&mut self) {
        let records = self.records(|class| *class == IfcType::IfcSpace);
        let ids: Vec<u32> = records.iter().map(|record| record.id).collect();
        let bodies = for_each_product(self.file, &ids, |mesher, space| mesher.body(space));
        for (record, body) in records.iter().zip(bodies) {
            let identity = identity(record);
            let body = body.inspect_err(|cause| self.findings.broken_shape(&identity, cause));
            self.model.spaces.push(Space {
                identity,
                long_name: text(record, 7),
                storey: self.enclosing(record.id, &self.storeys),
                declared: declared(record),
                mesh: body.ok().flatten().map(Arc::new),
                origin: origin(record),
            });
        }
        self.spaces = positions(self.model.spaces.iter().map(|space| &space.identity));
    }
}

fn origin(space: &DecodedEntity) -> Origin {
    if space.get_string(4) == Some(Origin::FOUND_OBJECT_TYPE) { Origin::Found } else { Origin::Modelled }
}

fn declared(space: &DecodedEntity) -> Declared {
    match predefined_type(space, 9) {
        Some("GFA") => Declared::GrossArea,
        Some("PARKING") => Declared::Parking,
        Some("EXTERNAL") => Declared::Outdoors,
        _ => Declared::Room,
    }
}
