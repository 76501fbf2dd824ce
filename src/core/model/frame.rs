//! Brings the files of a building to the coordinates of the architect's.
//!
//! A file says where its origin is, but exporters often write a placeholder there, or state a shift that is already in
//! the placements. So a stated shift is checked against where it would put the file's things.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use serde::{Deserialize, Serialize};

use super::{ElementKind, Model, Project, Warning};
use crate::geometry::tolerances::FINEST_DETAIL;
use crate::geometry::{Bounds, Mesh};

/// m. Plant on the roof, or lamps on the facade, stand this far outside the architect's model.
const AROUND_BUILDING: f64 = 1.0;
/// Share of a file's things. One of two positions is clearly the better if it puts so many more into the building.
const CLEARLY_MORE: f64 = 0.25;
/// m. The width of a street. Files that are further apart show no one building.
const APART: f64 = 20.0;
/// m. The width of a large campus, on which each house may have its own origin.
const WIDEST_SITE: f64 = 2000.0;

/// Where a file says that its coordinates lie.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Frame {
    /// The `WorldCoordinateSystem` of its model context.
    pub world: DAffine3,
    pub map: Option<OnMap>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct OnMap {
    /// The name of the map's coordinate system: `EPSG:25832`.
    pub system: Option<String>,
    /// A turn and a shift, in metres.
    pub to_map: DAffine3,
}

impl Frame {
    fn to_map(&self) -> DAffine3 {
        self.map.as_ref().map_or(self.world, |map| map.to_map * self.world)
    }

    /// Whether both are on one map, or neither is on any.
    fn is_comparable_with(&self, other: &Self) -> bool {
        match (&self.map, &other.map) {
            (Some(a), Some(b)) => a.system.is_none() || b.system.is_none() || a.system == b.system,
            (a, b) => a.is_none() && b.is_none(),
        }
    }
}

/// Moves each model where its origin calls for it, and warns of that, and of files that lie apart. The first with walls
/// or spaces stays. `project` has the names of all files.
pub(super) fn bring_together(models: &mut [Model], project: &Project) {
    if models.len() < 2 {
        return;
    }
    let fixed = models.iter().position(|model| model.has_walls() || !model.spaces.is_empty()).unwrap_or(0);
    let (before, [first, after @ ..]) = models.split_at_mut(fixed) else { return };
    let Some(building) = extent(&boxes(first)) else { return };
    let mut extents = vec![building];
    let mut files = vec![first.first_file()];
    for other in before.iter_mut().chain(after) {
        let Some(own) = extent(&boxes(other)) else { continue };
        let warning = fit_to(first, &building, other, &own, project);
        first.warnings.extend(warning);
        extents.extend(extent(&boxes(other)));
        files.push(other.first_file());
    }

    for (index, own) in extents.iter().enumerate().skip(1) {
        let gap = extents[..index].iter().map(|earlier| earlier.gap(own)).fold(f64::INFINITY, f64::min);
        if gap > APART {
            let [name, kept] = [files[index], files[0]].map(|file| project.file_name(file));
            let message = format!(
                "{name} lies {gap:.0} m from {kept}. Export all files with one origin and length unit, or give each \
                 building a folder of its own"
            );
            first.warnings.push(Warning::new("files-apart", Vec::new(), message).at(own.centre()));
        }
    }
}

/// Moves `other`, whose box is `own`, if it states another origin than `first` and fits the building better there.
fn fit_to(first: &Model, building: &Bounds, other: &mut Model, own: &Bounds, project: &Project) -> Option<Warning> {
    let shift = first.frame.to_map().inverse() * other.frame.to_map();
    let [of_min, of_max] = [own.min, own.max].map(|corner| shift.transform_point3(corner).distance(corner));
    let distance = of_min.max(of_max);
    let has_other_origin = distance > FINEST_DETAIL;
    if !has_other_origin {
        return None;
    }
    let is_stated = first.frame.is_comparable_with(&other.frame);
    let is_moved = should_move(other, &shift, building, is_stated);
    if is_moved {
        other.transform(shift);
    } else if !is_stated {
        return None;
    }
    let names = [project.file_name(other.first_file()), project.file_name(first.first_file())];
    Some(origins_differ(names, distance, is_moved).at(own.centre()))
}

fn should_move(other: &Model, shift: &DAffine3, building: &Bounds, is_stated: bool) -> bool {
    let places: Vec<DVec3> = boxes(other).iter().map(Bounds::centre).collect();
    let moved: Vec<DVec3> = places.iter().map(|&place| shift.transform_point3(place)).collect();
    let region = building.grown(DVec3::splat(AROUND_BUILDING));
    let share_inside =
        |places: &[DVec3]| places.iter().filter(|&&place| region.holds(place)).count() as f64 / places.len() as f64;
    let gain = share_inside(&moved) - share_inside(&places);
    if !is_stated {
        return gain > CLEARLY_MORE;
    }
    // A wing belongs beside the building, but services belong in it.
    let is_wing = !other.spaces.is_empty() && other.elements.iter().all(|element| element.kind != ElementKind::Device);
    let is_on_site = Bounds::of(moved).gap(building) < WIDEST_SITE;
    gain > -CLEARLY_MORE || ((is_wing || other.has_walls()) && is_on_site)
}

fn origins_differ([name, kept]: [&str; 2], distance: f64, is_moved: bool) -> Warning {
    let outcome = if is_moved {
        format!("and is moved by {distance:.2} m to fit it")
    } else {
        format!("{distance:.2} m off, but fits it better where it is, and is not moved")
    };
    let message = format!(
        "{name} states another origin than {kept}, {outcome}. Check that the two fit, or export both with one origin"
    );
    Warning::new("origins-differ", Vec::new(), message)
}

/// The box of each thing whose place is known.
fn boxes(model: &Model) -> Vec<Bounds> {
    let spaces = model.spaces.iter().filter_map(|space| space.mesh.as_deref()).map(Mesh::bounds);
    spaces.chain(model.elements.iter().filter_map(|element| element.bounds())).collect()
}

fn extent(boxes: &[Bounds]) -> Option<Bounds> {
    boxes.iter().copied().reduce(Bounds::union)
}

impl Model {
    fn has_walls(&self) -> bool {
        self.elements.iter().any(|element| element.kind == ElementKind::Wall)
    }

    /// The file that a model was read from, if it holds any space or element.
    fn first_file(&self) -> usize {
        if let Some(space) = self.spaces.first() {
            return space.identity.file;
        }
        self.elements.first().map_or(0, |element| element.identity.file)
    }

    fn transform(&mut self, shift: DAffine3) {
        let shared = Arc::new(shift);
        let mut meshes: Vec<&mut Arc<Mesh>> = Vec::new();
        for element in &mut self.elements {
            element.moved = Some(shared.clone());
            element.position = element.position.map(|position| shift.transform_point3(position));
            meshes.extend(element.mesh.iter_mut().chain(&mut element.void).chain(&mut element.holes));
        }
        meshes.extend(self.spaces.iter_mut().filter_map(|space| space.mesh.as_mut()));
        meshes.extend(self.zones.iter_mut().filter_map(|zone| zone.mesh.as_mut()));
        for mesh in meshes {
            Arc::make_mut(mesh).transform(&shift);
        }
        for elevation in self.storeys.iter_mut().filter_map(|storey| storey.elevation.as_mut()) {
            *elevation += shift.translation.z;
        }
        for place in self.warnings.iter_mut().filter_map(|warning| warning.place.as_mut()) {
            *place = shift.transform_point3(*place);
        }
        if let Some(north) = &mut self.project.true_north {
            *north = shift.transform_vector3(north.extend(0.0)).truncate();
        }
    }
}
