//! Meshes a file's elements, cutting all of an element's openings at once.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use ifc_lite_core::DecodedEntity;
use ifc_lite_geometry::orient_mesh_outward;
use roomtwin_core::geometry::{Mesh, PlacedMesh};
use roomtwin_core::model::{Element, ElementKind, Warning};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::{copies, plain_wall};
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

/// The bodies of one file's elements, by their record numbers.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct FileBodies {
    pub meshes: FxHashMap<u32, Arc<Mesh>>,
    /// Each of these has the mesh of another element, moved.
    copies: FxHashMap<u32, (u32, Arc<DAffine3>)>,
    pub warnings: Vec<Warning>,
}

/// From an element's record number to those of its openings.
pub(super) type Voids = FxHashMap<u32, Vec<u32>>;

pub fn read(name: &str, file: &StepFile) -> FileBodies {
    let elements = file.ids(is_element);
    let voids = voids(file, &elements);
    let (mut found, mut findings) = (FileBodies::default(), Findings::new(name, file));
    // Gives the elements whose mesh has no flaw.
    let mut add_meshes = |elements: Vec<u32>| {
        let mut flawless = FxHashSet::default();
        let bodies = for_each_product(file, &elements, |mesher, element| true_body(mesher, element, &voids));
        for (id, body) in elements.into_iter().zip(bodies) {
            let mesh = match body {
                Ok(Shape { mesh: Some(mesh), flaws }) if flaws.is_empty() => {
                    flawless.insert(id);
                    Some(mesh)
                }
                other => file.get(id).and_then(|element| findings.shape(&identity(&element), other)),
            };
            if let Some(mesh) = mesh {
                found.meshes.insert(id, Arc::new(mesh));
            }
        }
        flawless
    };

    let copies = copies::find(file, &elements, &voids);
    let (mut others, originals): (Vec<u32>, Vec<u32>) = elements.iter().partition(|id| copies.contains_key(id));
    let flawless = add_meshes(originals);
    // A flaw is reported for each element that has it.
    others.retain(|id| !flawless.contains(&copies[id].0));
    add_meshes(others);
    for (id, (original, placement)) in copies {
        if flawless.contains(&original) {
            found.copies.insert(id, (original, Arc::new(placement)));
        }
    }
    FileBodies { warnings: findings.into_warnings(), ..found }
}

/// The body of each of a building's elements, given the bodies of its files in the order of the project's list.
pub fn element_bodies(elements: &[Element], files: &[&FileBodies]) -> Vec<Option<PlacedMesh>> {
    let body = |element: &Element| {
        let (file, entity) = (files.get(element.identity.file)?, element.identity.entity);
        let (original, placement) = file.copies.get(&entity).cloned().unzip();
        let mut body = PlacedMesh { shape: file.meshes.get(&original.unwrap_or(entity))?.clone(), placement };
        if let Some(shift) = &element.moved {
            body.placement = Some(Arc::new(**shift * body.transform()));
        }
        Some(body)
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
    let mut voids = Voids::default();
    for &element in elements {
        let mut openings: Vec<u32> = Vec::new();
        for host in std::iter::once(element).chain(relations.wholes(element)) {
            if let Some(of_host) = own.get(&host) {
                openings.extend(of_host);
            }
        }
        if !openings.is_empty() {
            openings.sort_unstable();
            openings.dedup();
            voids.insert(element, openings);
        }
    }
    voids
}

fn true_body(mesher: &mut Mesher, element: &DecodedEntity, voids: &Voids) -> Result<Shape, MeshError> {
    let shape = mesher.best_of(element, |mesher, leaves| body_of_items(mesher, element, leaves, voids))?;
    Ok(Shape { mesh: shape.mesh.map(Mesh::compact), ..shape })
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
    if let [wall] = &solids[..]
        && openings.len() < MANY_OPENINGS
        && let Some(rest) = plain_wall::without(wall, &cutters)
    {
        return Ok(Shape { mesh: checked(rest)?, flaws });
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
    bounds_rooms(element) || mesher.is_simple(leaves)
}

pub(super) fn bounds_rooms(element: &DecodedEntity) -> bool {
    use ElementKind::*;
    matches!(kind_of(&element.ifc_type, None), Wall | Slab | Roof | Column)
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
