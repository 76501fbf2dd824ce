//! Storeys and their elevations.

use ifc_lite_core::{DecodedEntity, IfcType};
use roomtwin_core::geometry::tolerances::FINEST_DETAIL;
use roomtwin_core::model::Storey;

use super::identity::{identity, positions};
use super::mesher::Mesher;
use super::reader::Reader;
use crate::attributes::{ifc_building_storey, ifc_product};

/// What the file says of one storey's height.
struct Heights {
    building: Option<usize>,
    placed: Option<f64>,
    /// Its `Elevation`, which counts from the building or from the project's origin, as the exporter sees fit.
    stated: Option<f64>,
}

impl Reader<'_> {
    pub fn read_storeys(&mut self) {
        let records = self.records(|class| *class == IfcType::IfcBuildingStorey);
        let buildings = positions(self.model.project.buildings.iter());
        let mut mesher = Mesher::new(self.file);
        let mut placed = |record: &DecodedEntity| {
            record.get_ref(ifc_product::OBJECT_PLACEMENT)?;
            Some(mesher.position(record).ok()?.z)
        };
        let mut grounds = Vec::new();
        for building in &self.model.project.buildings {
            grounds.push(self.file.get(building.entity).and_then(|record| placed(&record)).unwrap_or(0.0));
        }
        let mut heights = Vec::new();
        for record in &records {
            let stated =
                record.get_float(ifc_building_storey::ELEVATION).map(|height| height * self.file.metres_per_unit());
            heights.push(Heights { building: self.enclosing(record.id, &buildings), placed: placed(record), stated });
        }
        for (record, own) in records.iter().zip(&heights) {
            let elevation = elevation(own, &heights, own.building.map_or(0.0, |building| grounds[building]));
            let elevation = elevation.filter(|height| height.is_finite());
            self.model.storeys.push(Storey { identity: identity(record), elevation, building: own.building });
        }
        self.model.storeys.sort_by(Storey::by_height);
        self.storeys = positions(self.model.storeys.iter().map(|storey| &storey.identity));
    }
}

/// Some exporters give all storeys one placement, and have the height in `Elevation` alone.
fn elevation(own: &Heights, all: &[Heights], ground: f64) -> Option<f64> {
    let (Some(placed), Some(stated)) = (own.placed, own.stated) else { return own.placed.or(own.stated) };
    let is_near = |height: f64, other: Option<f64>| other.is_none_or(|other| (height - other).abs() < FINEST_DETAIL);
    let siblings = || all.iter().filter(|other| other.building == own.building);
    if siblings().count() < 2 || !siblings().all(|other| is_near(placed, other.placed)) {
        return Some(placed);
    }
    // The storeys of two wings share a placement because they are at one height.
    let are_wings = siblings().all(|other| is_near(stated, other.stated));
    if are_wings && (is_near(placed, Some(stated)) || !is_near(placed, Some(ground))) {
        return Some(placed);
    }
    Some(placed + stated)
}
