//! Everything that is derived from a building's files. A stage whose files are unchanged is taken over as it is.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use rayon::prelude::*;
use roomtwin_core::geometry::{Mesh, PlacedMesh};
use roomtwin_core::model::{ElementKind, Model, Warning};
use roomtwin_core::properties::FileProperties;
use roomtwin_core::twin::Twin;
use roomtwin_graph::{Base, BuildingGraph};
use roomtwin_identity as identity;
use roomtwin_identity::Known;
use roomtwin_rooms::{self as rooms, FindRooms};
use roomtwin_sensors as sensors;
use roomtwin_spatial::SpatialIndex;

use super::bodies::no_bodies;
use super::{Bodies, Cache, Content, File, Kind, ModelFile, Packed, Refusal, Summary, apply_lists};
use crate::files::content_hash;

/// The stack that a thread needs to read and mesh a model.
pub const GEOMETRY_STACK_BYTES: usize = 64 << 20;

/// What an assembly depends on, beside its files.
pub struct Recipe<'a> {
    pub name: &'a str,
    pub base: &'a Base,
    pub find: FindRooms,
    pub known: &'a Known,
    pub cache: &'a Cache,
}

#[derive(Clone)]
pub struct Assembly {
    pub files: Vec<Arc<File>>,
    from_models: Arc<FromModels>,
    pub twin: Arc<Packed<Twin>>,
    pub summary: Arc<Summary>,
    pub graph: BuildingGraph,
    pub points: Arc<sensors::Building>,
    /// None until [`Self::with_bodies`].
    bodies: Option<BuiltBodies>,
}

#[derive(Clone)]
struct BuiltBodies {
    warnings: Vec<Warning>,
    has_failed: bool,
}

/// What depends on the models, and on no list or Turtle file.
struct FromModels {
    /// The twin before the lists of rooms and zones are applied.
    rooms: Arc<Packed<Twin>>,
    known: Arc<Known>,
    connected: OnceLock<Vec<[usize; 2]>>,
    cache: Cache,
    key: String,
}

/// Two are equal only if they are the same one.
impl PartialEq for Assembly {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Assembly {
    /// Fails only if a model that is needed again can no longer be read.
    pub fn new(recipe: &Recipe, files: Vec<Arc<File>>, previous: Option<&Self>) -> Result<Self, Refusal> {
        let same_models = previous.filter(|it| it.has_same(&files, |file| file.kind() == Kind::Model));
        let same_twin = same_models.filter(|it| it.has_same(&files, changes_twin));
        let same_graph = same_twin.filter(|it| it.has_same(&files, |file| file.kind() == Kind::Rdf));

        let models: Vec<&ModelFile> = files.iter().filter_map(|file| file.model()).collect();
        let read_properties = || -> Vec<_> { models.par_iter().map(|model| model.properties()).collect() };
        let (from_models, properties) = match same_models {
            Some(same) if same_graph.is_some() => (same.from_models.clone(), Vec::new()),
            Some(same) => (same.from_models.clone(), read_properties()),
            None => {
                let (rooms, properties) = rayon::join(|| FromModels::rooms(recipe, &models), read_properties);
                (Arc::new(FromModels::new(recipe, &models, rooms?)), properties)
            }
        };
        let twin = same_twin.map_or_else(|| with_lists(&from_models.rooms, &files), |it| it.twin.clone());
        let unpacked = twin.get();
        // What follows stays in memory, and would keep all the freed memory round it from being given back.
        roomtwin_graph::release_freed_memory();
        let graph =
            same_graph.map_or_else(|| build_graph(recipe, &unpacked, &files, &properties), |it| it.graph.clone());
        let lists: Vec<_> = files.iter().filter_map(|file| file.list()).collect();
        let brick_points = graph.brick_points().to_vec();
        let points = Arc::new(sensors::Building::new(recipe.name, &unpacked, &from_models.known, &lists, brick_points));
        models.iter().for_each(|model| model.release());

        let bodies = same_graph.and_then(|it| it.bodies.clone());
        Ok(Self { files, from_models, twin, summary: Arc::new(Summary::of(&unpacked)), graph, points, bodies })
    }

    /// Whether the files of some kind are the very ones that it has.
    fn has_same(&self, files: &[Arc<File>], is_of_kind: fn(&File) -> bool) -> bool {
        let own = self.files.iter().filter(|file| is_of_kind(file)).map(Arc::as_ptr);
        own.eq(files.iter().filter(|file| is_of_kind(file)).map(Arc::as_ptr))
    }

    /// Adds the elements' true bodies, and with them the connected elements. This is slow.
    pub fn with_bodies(&self) -> Self {
        let twin = self.twin.get();
        let bodies = Bodies::of(&twin, self.files.iter().map(Arc::as_ref));
        self.files.iter().filter_map(|file| file.model()).for_each(ModelFile::release);
        let connected = if bodies.is_whole { self.from_models.connected(&twin, &bodies) } else { &[] };
        roomtwin_graph::release_freed_memory();
        let (packed, files) = (self.twin.clone(), self.files.clone());
        let source = move || {
            let twin = packed.get();
            let meshes = Bodies::of(&twin, files.iter().map(Arc::as_ref)).meshes;
            (twin, meshes)
        };
        let bodies = Some(BuiltBodies { warnings: bodies.warnings, has_failed: false });
        Self { graph: self.graph.with_shapes(connected, Box::new(source)), bodies, ..self.clone() }
    }

    /// In place of [`Self::with_bodies`], if that has failed.
    pub fn without_bodies(&self, cause: &Refusal) -> Self {
        Self { bodies: Some(BuiltBodies { warnings: vec![no_bodies(cause)], has_failed: true }), ..self.clone() }
    }

    /// Whether the elements' bodies have been built, or have failed.
    pub fn is_complete(&self) -> bool {
        self.bodies.is_some()
    }

    /// The true body of each element, once it is complete.
    pub fn element_bodies(&self) -> Option<Vec<Option<PlacedMesh>>> {
        if self.bodies.as_ref()?.has_failed {
            return Some(Vec::new());
        }
        Some(Bodies::of(&self.twin.get(), self.files.iter().map(Arc::as_ref)).meshes)
    }

    pub fn pack_if_idle_for(&self, time: Duration) {
        self.twin.pack_if_idle_for(time);
        self.from_models.rooms.pack_if_idle_for(time);
        for model in self.files.iter().filter_map(|file| file.model()) {
            model.pack_if_idle_for(time);
        }
    }

    /// What to remember of its rooms and devices until the next export.
    pub fn known(&self) -> &Arc<Known> {
        &self.from_models.known
    }

    /// The keys of its entries in the cache.
    pub fn cache_keys(&self) -> Vec<&str> {
        let of_files = self.files.iter().filter_map(|file| Some(file.model()?.key.as_str()));
        of_files.chain([self.from_models.key.as_str()]).collect()
    }

    pub fn has_model(&self) -> bool {
        self.files.iter().any(|file| file.kind() == Kind::Model)
    }

    pub fn warnings(&self) -> impl Iterator<Item = &Warning> {
        let of_lists = self.files.iter().filter_map(|file| file.list()).flat_map(|list| &list.warnings);
        let of_bodies = self.bodies.iter().flat_map(|bodies| &bodies.warnings);
        self.summary
            .warnings
            .iter()
            .chain(of_bodies)
            .chain(self.graph.warnings())
            .chain(of_lists)
            .chain(self.points.warnings())
    }
}

impl FromModels {
    fn cache_and_key(recipe: &Recipe, models: &[&ModelFile]) -> (Cache, String) {
        let cache = recipe.cache.for_size(models.iter().map(|model| model.size).sum());
        let keys: Vec<&String> = models.iter().map(|model| &model.key).collect();
        (cache, content_hash(format!("{keys:?} {:?}", recipe.find).as_bytes()))
    }

    /// The twin, with the ids that the files give.
    fn rooms(recipe: &Recipe, models: &[&ModelFile]) -> Result<Twin, Refusal> {
        if models.is_empty() {
            return Ok(Twin::default());
        }
        let (cache, key) = Self::cache_and_key(recipe, models);
        cache.get_or_make(&key, "rooms", || {
            let read: Result<_, _> = models.par_iter().map(|model| model.take_model(models.len() > 1)).collect();
            Ok(without_spare_meshes(twin_of(read?, recipe.find)))
        })
    }

    fn new(recipe: &Recipe, models: &[&ModelFile], mut rooms: Twin) -> Self {
        let (cache, key) = Self::cache_and_key(recipe, models);
        let known = if models.is_empty() { recipe.known.clone() } else { identity::keep_ids(&mut rooms, recipe.known) };
        // A copy lies on this thread's pages, where it keeps none of the meshing's freed memory from being given back.
        let known = Arc::new(known.clone());
        Self { rooms: Arc::new(Packed::new(rooms)), known, connected: OnceLock::new(), cache, key }
    }

    fn connected(&self, twin: &Twin, bodies: &Bodies) -> &[[usize; 2]] {
        if let Some(pairs) = self.connected.get() {
            return pairs;
        }
        let make = || Ok::<_, std::convert::Infallible>(SpatialIndex::new(twin, &bodies.meshes).connected_elements());
        let Ok(pairs) = self.cache.get_or_make(&self.key, "connections", make);
        self.connected.get_or_init(|| pairs)
    }
}

/// The twin of a building's models, before any list is applied.
pub fn twin_of(models: Vec<Model>, find: FindRooms) -> Twin {
    let mut model = Model::merge(models);
    rooms::find_rooms(&mut model, find);
    rooms::build(model)
}

/// Once the rooms are built, only the ways on foot need the elements' simple meshes, as obstacles.
fn without_spare_meshes(mut twin: Twin) -> Twin {
    use ElementKind::{Column, CurtainWall, Door, Wall, Window};
    let compact = |mesh: Arc<Mesh>| Arc::new(Arc::unwrap_or_clone(mesh).compact());
    twin.elements.par_iter_mut().for_each(|element| {
        let is_obstacle = matches!(element.kind, Wall | CurtainWall | Column | Door | Window);
        element.mesh = if is_obstacle { element.mesh.take().map(compact) } else { None };
        element.void = element.void.take().map(compact);
        element.holes = Vec::new();
    });
    twin
}

fn changes_twin(file: &File) -> bool {
    file.list().is_some_and(|list| !list.zones.is_empty() || !list.rooms.is_empty())
}

fn with_lists(rooms: &Arc<Packed<Twin>>, files: &[Arc<File>]) -> Arc<Packed<Twin>> {
    if !files.iter().any(|file| changes_twin(file)) {
        return rooms.clone();
    }
    let mut twin = Twin::clone(&rooms.get());
    apply_lists(&mut twin, &Vec::from_iter(files.iter().map(Arc::as_ref)));
    Arc::new(Packed::new(twin))
}

fn build_graph(recipe: &Recipe, twin: &Twin, files: &[Arc<File>], properties: &[FileProperties]) -> BuildingGraph {
    let mut turtle = Vec::new();
    for file in files {
        if let Content::Rdf(triples) = &file.content {
            turtle.push(triples);
        }
    }
    BuildingGraph::new(recipe.base, recipe.name, twin, &turtle, &Vec::from_iter(properties))
}
