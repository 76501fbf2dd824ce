//! Meshes a file's elements, cutting all of an element's openings at once.

use std::sync::Arc;

use glam::DVec3;
use ifc_lite_core::DecodedEntity;
use ifc_lite_geometry::orient_mesh_outward;
use roomtwin_core::geometry::Mesh;
use roomtwin_core::model::{Element, ElementKind, Warning};
use rustc_hash::FxHashMap;

use crate::IfcError;
use crate::classes::{is_element, kind_of};
use crate::error::MeshError;
use crate::findings::Findings;
use crate::identity::identity;
use crate::mesher::{BOX_TRIANGLES, FAR, Mesher, checked, for_each_product, joined};
use crate::relations::Relations;
use crate::shapes::{Flaw, Leaf, Shape, appended, booleans};
use crate::step::StepFile;

/// The library's own cutting takes open meshes too, but its time grows with the square of the openings or worse.
const MANY_OPENINGS: usize = 12;
/// Triangles of a body times those of its openings that are no boxes. The library's time has no bound beyond about
/// a box with a round window.
const MAX_TRIANGLE_PAIRS: usize = 4000;

/// The bodies of one file's elements.
#[derive(Debug, Default)]
pub struct FileBodies {
    /// By the element's record number.
    pub meshes: FxHashMap<u32, Arc<Mesh>>,
    pub warnings: Vec<Warning>,
}

/// From an element's record number to those of its openings.
type Voids = FxHashMap<u32, Vec<u32>>;

/// Takes many times longer than reading the model. An element that fails is a warning, and has no body.
pub fn read_bodies(name: &str, bytes: &[u8]) -> Result<FileBodies, IfcError> {
    let file = StepFile::open(bytes).map_err(|fault| IfcError { file: name.to_owned(), fault })?;
    let elements = file.ids(is_element);
    let voids = voids(&file, &elements);
    let bodies = for_each_product(&file, &elements, |mesher, element| true_body(mesher, element, &voids));
    let (mut meshes, mut findings) = (FxHashMap::default(), Findings::new(name, &file));
    for (id, body) in elements.into_iter().zip(bodies) {
        let mesh = match body {
            Ok(shape) if shape.flaws.is_empty() => shape.mesh,
            flawed => file.get(id).and_then(|element| findings.shape(&identity(&element), flawed)),
        };
        meshes.extend(mesh.map(|mesh| (id, Arc::new(mesh))));
    }
    Ok(FileBodies { meshes, warnings: findings.into_warnings() })
}

/// The body of each of a building's elements, given the bodies of its files in the order of the project's list.
pub fn element_bodies(elements: &[Element], files: &[&FileBodies]) -> Vec<Option<Arc<Mesh>>> {
    let body = |element: &Element| {
        let mut mesh = files.get(element.identity.file)?.meshes.get(&element.identity.entity)?.clone();
        if let Some(shift) = &element.moved {
            Arc::make_mut(&mut mesh).transform(shift);
        }
        Some(mesh)
    };
    elements.iter().map(body).collect()
}

/// An opening in a whole, such as a wall of layers, is cut from each of its parts.
pub(super) fn voids(file: &StepFile, elements: &[u32]) -> Voids {
    let relations = Relations::read(file);
    let mut own = Voids::default();
    for (&opening, &host) in &relations.host {
        own.entry(host).or_default().push(opening);
    }
    let openings_of = |&element: &u32| {
        let hosts = std::iter::once(element).chain(relations.wholes(element));
        let mut openings: Vec<u32> = hosts.filter_map(|host| own.get(&host)).flatten().copied().collect();
        openings.sort_unstable();
        openings.dedup();
        (!openings.is_empty()).then_some((element, openings))
    };
    elements.iter().filter_map(openings_of).collect()
}

fn true_body(mesher: &mut Mesher, element: &DecodedEntity, voids: &Voids) -> Result<Shape, MeshError> {
    mesher.best_of(element, |mesher, leaves| body_of_items(mesher, element, leaves, voids))
}

fn body_of_items(
    mesher: &mut Mesher,
    element: &DecodedEntity,
    leaves: &[Leaf],
    voids: &Voids,
) -> Result<Shape, MeshError> {
    let position = mesher.position(element)?;
    let is_curved = is_worth_fine_curves(mesher, element, leaves) && mesher.is_curved(leaves);
    let mut solids = if is_curved { Vec::new() } else { items(mesher, element, DVec3::ZERO, None).unwrap_or_default() };
    let is_whole = mesher.has_built_all(leaves) && (is_curved || !solids.is_empty());
    let is_far = |solids: &[Mesh]| solids.iter().any(|solid| solid.bounds().centre().distance(position) > FAR);
    let is_rebuilt = !is_whole || is_curved || is_far(&solids);
    let mut flaws = Vec::new();
    if is_rebuilt {
        (solids, flaws) = mesher.build(element, leaves)?;
    }
    let uncut = appended(&solids);
    let (Some(openings), Some(centre)) = (voids.get(&element.id), uncut.as_ref().map(|mesh| mesh.bounds().centre()))
    else {
        return Ok(Shape { mesh: uncut, flaws });
    };

    let cutters = cutters(mesher, openings, &mut flaws);
    if cutters.is_empty() {
        return Ok(Shape { mesh: uncut, flaws });
    }
    let curved: usize =
        cutters.iter().map(|cutter| cutter.triangles.len()).filter(|&count| count > BOX_TRIANGLES).sum();
    let is_too_slow = curved * solids.iter().map(|solid| solid.triangles.len()).sum::<usize>() > MAX_TRIANGLE_PAIRS;
    if (is_rebuilt || is_too_slow || openings.len() >= MANY_OPENINGS)
        && let Some(rest) = booleans::without(&solids, &cutters)
    {
        return Ok(Shape { mesh: checked(rest)?, flaws });
    }
    if is_far(&solids) || is_too_slow || !is_whole {
        flaws.push(Flaw::Unopened);
        return Ok(Shape { mesh: uncut, flaws });
    }
    let mesh = appended(&items(mesher, element, centre, Some(voids))?);
    Ok(Shape { mesh, flaws })
}

/// Rebuilding the handles of every door would double the time that a file takes.
fn is_worth_fine_curves(mesher: &Mesher, element: &DecodedEntity, leaves: &[Leaf]) -> bool {
    use ElementKind::*;
    matches!(kind_of(&element.ifc_type, None), Wall | Slab | Roof | Column) || mesher.is_simple(leaves)
}

/// Item by item, since solids that touch each other cannot be turned outward as one mesh.
fn items(
    mesher: &mut Mesher,
    element: &DecodedEntity,
    near: DVec3,
    voids: Option<&Voids>,
) -> Result<Vec<Mesh>, MeshError> {
    let items = mesher.around(near, |Mesher { router, decoder, .. }| {
        let items = match voids {
            Some(voids) => router.process_element_with_submeshes_and_voids(element, decoder, voids),
            None => router.process_element_with_submeshes(element, decoder),
        };
        Ok(items?.sub_meshes.into_iter().map(|item| item.mesh).collect())
    })?;
    let mut meshes = Vec::new();
    for mut item in items {
        orient_mesh_outward(&mut item);
        meshes.extend(joined(&[item])?);
    }
    Ok(meshes)
}

fn cutters(mesher: &mut Mesher, openings: &[u32], flaws: &mut Vec<Flaw>) -> Vec<Mesh> {
    let mut cutters = Vec::new();
    for &id in openings {
        let Some(opening) = mesher.record(id) else { continue };
        // In IFC4's Reference View the opening is cut already.
        if mesher.items(&opening, &["Reference"]).is_some() && mesher.items(&opening, &["Body"]).is_none() {
            continue;
        }
        match mesher.body(&opening) {
            Ok(body) => cutters.extend(body),
            Err(_) => flaws.push(Flaw::Skipped(id, opening.ifc_type.name().to_owned())),
        }
    }
    cutters
}
