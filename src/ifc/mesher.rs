//! Meshes products, in metres and project coordinates. A product that fails costs only itself.

use glam::{DAffine3, DMat4, DVec3, Vec3};
use ifc_lite_core::{DecodedEntity, EntityDecoder};
use ifc_lite_geometry::GeometryRouter;
use rayon::prelude::*;
use roomtwin_core::geometry::Mesh;
use roomtwin_core::panic;

use super::shapes::{Flaw, Leaf, Shape, appended};
use super::step::StepFile;
use crate::error::MeshError;

/// Beyond any map projection.
const MAX_COORDINATE: f64 = 1e8;
const MAX_EXTENT: f64 = 1e4;
/// So far from its placement, single precision is coarser than a tenth of a millimetre.
pub const FAR: f64 = 2000.0;
/// The decoder keeps every record that it has read, so it is emptied now and then.
const MAX_CACHED_RECORDS: usize = 20_000;
/// These end a circle of references, and a shape that multiplies by mapping itself many times over.
const MAX_DEPTH: usize = 64;
const MAX_STEPS: usize = 400_000;
/// A mesh with no more triangles has no arc.
pub const BOX_TRIANGLES: usize = 12;

/// Fine arcs take longer, and matter only for what bounds a room.
#[derive(Clone, Copy, PartialEq)]
pub enum Arcs {
    Coarse,
    Fine,
}

/// One thread's meshing state.
pub struct Mesher<'a> {
    pub file: &'a StepFile,
    pub router: GeometryRouter,
    pub decoder: EntityDecoder<'a>,
    /// Of the arcs that were read since this was last set to zero.
    pub largest_radius: f64,
    depth: usize,
    steps_left: usize,
}

/// Runs `work` on each product in parallel. A panic becomes an error.
pub fn for_each_product<'a, T: Send>(
    file: &'a StepFile,
    products: &[u32],
    work: impl Fn(&mut Mesher, &DecodedEntity) -> Result<T, MeshError> + Sync,
) -> Vec<Result<T, MeshError>> {
    let mapped_items = GeometryRouter::new_mapped_item_cache();
    let new_mesher = || {
        let mut mesher = Mesher::new(file);
        mesher.router.enable_shared_mapped_item_cache(mapped_items.clone());
        mesher
    };
    let run = |mesher: &mut Mesher<'a>, id: u32| {
        if mesher.decoder.cache_size() > MAX_CACHED_RECORDS {
            mesher.decoder.clear_cache();
        }
        mesher.steps_left = MAX_STEPS;
        let product = file.decode(&mesher.decoder, id).ok_or(MeshError::BrokenRecord)?;
        work(mesher, &product)
    };
    let guarded = products.par_iter().with_min_len(8).map_init(new_mesher, |mesher, &id| {
        panic::catch(|| run(mesher, id)).unwrap_or_else(|_| {
            *mesher = new_mesher();
            Err(MeshError::LibraryPanic)
        })
    });
    guarded.collect()
}

impl<'a> Mesher<'a> {
    pub fn new(file: &'a StepFile) -> Self {
        let router = GeometryRouter::with_scale_and_local_frame(file.metres_per_unit(), true);
        Self { file, router, decoder: file.decoder(), largest_radius: 0.0, depth: 0, steps_left: MAX_STEPS }
    }

    /// Follows a reference that may lead in a circle.
    pub fn nested<T>(&mut self, follow: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.spend(1)?;
        if self.depth >= MAX_DEPTH {
            return None;
        }
        self.depth += 1;
        let found = follow(self);
        self.depth -= 1;
        found
    }

    /// None once the product has taken too many steps.
    pub fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(steps)?;
        Some(())
    }

    /// From a product's own coordinates to the project's, both in metres.
    pub fn placement(&mut self, product: &DecodedEntity) -> Result<DAffine3, MeshError> {
        let matrix = self
            .router
            .resolve_scaled_placement_strict(product, &mut self.decoder)
            .map_err(MeshError::BrokenPlacement)?;
        let placement = DAffine3::from_mat4(DMat4::from_cols_array(&matrix));
        if is_on_earth(placement.translation) { Ok(placement) } else { Err(MeshError::FarPlacement) }
    }

    pub fn position(&mut self, product: &DecodedEntity) -> Result<DVec3, MeshError> {
        Ok(self.placement(product)?.translation)
    }

    /// A product's body without its openings cut, if it has one.
    pub fn body(&mut self, product: &DecodedEntity) -> Result<Option<Mesh>, MeshError> {
        Ok(self.shape(product, Arcs::Coarse)?.mesh)
    }

    /// As [`Self::body`], with what is wrong with it.
    pub fn shape(&mut self, product: &DecodedEntity, arcs: Arcs) -> Result<Shape, MeshError> {
        self.best_of(product, |mesher, leaves| {
            let parts = mesher.router.process_element_parts(product, &mut mesher.decoder);
            let quick = parts.map_err(MeshError::from).and_then(|parts| joined(&parts));
            let is_whole = mesher.has_built_all(leaves);
            if let Ok(Some(mesh)) = quick
                && is_whole
                && mesh.bounds().centre().distance(mesher.position(product)?) <= FAR
                && (arcs == Arcs::Coarse || mesh.triangles.len() <= BOX_TRIANGLES || !mesher.is_curved(leaves))
            {
                return Ok(Shape { mesh: Some(mesh), flaws: Vec::new() });
            }
            let (items, flaws) = mesher.build(product, leaves)?;
            Ok(Shape { mesh: appended(&items), flaws })
        })
    }

    /// Tries a product's representations from the best to the worst, until `build` makes a mesh of their items.
    pub fn best_of(
        &mut self,
        product: &DecodedEntity,
        build: impl Fn(&mut Self, &[Leaf]) -> Result<Shape, MeshError>,
    ) -> Result<Shape, MeshError> {
        let (mut failure, mut is_first) = (None, true);
        for alike in self.bodies_or_error(product)? {
            let chosen = self.without_copies(product, alike);
            let leaves = self.leaves(&chosen);
            if leaves.is_empty() {
                continue;
            }
            self.show_only(product, &chosen);
            // What the library has noted so far is about other products.
            self.has_built_all(&[]);
            match build(self, &leaves) {
                Ok(mut shape) if shape.mesh.is_some() => {
                    if !is_first {
                        shape.flaws.push(Flaw::StandIn("another of its representations"));
                    }
                    return Ok(shape);
                }
                Ok(_) => {}
                Err(cause) => failure = failure.or(Some(cause)),
            }
            is_first = false;
        }
        failure.map_or(Ok(Shape::default()), Err)
    }

    /// A mesh in metres, moved from a product's own axes to the project's.
    pub fn placed(&mut self, product: &DecodedEntity, mut mesh: Mesh) -> Option<Mesh> {
        mesh.transform(&self.placement(product).ok()?);
        checked(mesh).ok()?
    }

    /// The library works in single precision, so the world is moved to put a place at its origin.
    pub fn around(
        &mut self,
        place: DVec3,
        mesh: impl FnOnce(&mut Self) -> ifc_lite_geometry::Result<Vec<ifc_lite_geometry::Mesh>>,
    ) -> Result<Vec<ifc_lite_geometry::Mesh>, MeshError> {
        self.router.set_rtc_offset(place.round().into());
        let parts = mesh(self);
        self.router.set_rtc_offset(DVec3::ZERO.into());
        let mut parts = parts?;
        for part in &mut parts {
            part.origin = (DVec3::from(part.origin) + place.round()).into();
        }
        Ok(parts)
    }
}

/// The library's meshes as one of ours, unless they are empty.
pub fn joined(parts: &[ifc_lite_geometry::Mesh]) -> Result<Option<Mesh>, MeshError> {
    let mut mesh = Mesh::default();
    for part in parts {
        let (origin, first) = (DVec3::from(part.origin), mesh.vertices.len() as u32);
        if part.indices.iter().any(|&index| index as usize >= part.positions.len() / 3) {
            return Err(MeshError::MissingPoint);
        }
        mesh.vertices.extend(part.positions.chunks_exact(3).map(|xyz| origin + Vec3::from_slice(xyz).as_dvec3()));
        mesh.triangles.extend(part.indices.chunks_exact(3).map(|three| [0, 1, 2].map(|i| three[i] + first)));
    }
    checked(mesh)
}

/// The mesh, unless it is empty or cannot be a part of a building.
pub fn checked(mesh: Mesh) -> Result<Option<Mesh>, MeshError> {
    if !mesh.vertices.iter().copied().all(is_on_earth) || mesh.bounds().size().max_element() > MAX_EXTENT {
        return Err(MeshError::BadCoordinates);
    }
    Ok(Some(mesh).filter(|mesh| !mesh.triangles.is_empty()))
}

fn is_on_earth(point: DVec3) -> bool {
    point.abs().cmplt(DVec3::splat(MAX_COORDINATE)).all()
}
