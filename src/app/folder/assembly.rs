//! Everything that is derived from a building's files. A stage whose files are unchanged is taken over as it is.

use std::collections::BTreeSet;
use std::sync::Arc;

use roomtwin_core::geometry::Mesh;
use roomtwin_core::model::{Model, Warning};
use roomtwin_core::twin::Twin;
use roomtwin_graph::{Base, BuildingGraph};
use roomtwin_identity as identity;
use roomtwin_identity::Known;
use roomtwin_ifc as ifc;
use roomtwin_rooms::{self as rooms, FindRooms};
use roomtwin_sensors as sensors;

use super::{Content, File, Kind};

/// The stack that a thread needs to read and mesh a model.
pub const GEOMETRY_STACK_BYTES: usize = 64 << 20;

#[derive(Clone)]
pub struct Assembly {
    pub files: Vec<Arc<File>>,
    /// The twin before the lists of rooms and zones are applied.
    rooms: Arc<Twin>,
    pub known: Arc<Known>,
    pub twin: Arc<Twin>,
    pub graph: BuildingGraph,
    pub points: Arc<sensors::Building>,
    /// None until [`Self::with_bodies`].
    pub bodies: Option<Arc<Bodies>>,
}

/// The true body of each element of a twin.
pub struct Bodies {
    pub meshes: Vec<Option<Arc<Mesh>>>,
    pub warnings: Vec<Warning>,
}

/// Two are equal only if they are the same one.
impl PartialEq for Assembly {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Assembly {
    pub fn new(
        name: &str,
        base: &Base,
        find: FindRooms,
        files: Vec<Arc<File>>,
        known: &Known,
        previous: Option<&Self>,
    ) -> Self {
        let same = |previous: &&Self, matters: fn(&File) -> bool| {
            let chosen =
                |files: &[Arc<File>]| files.iter().filter(|it| matters(it)).map(Arc::as_ptr).collect::<Vec<_>>();
            chosen(&previous.files) == chosen(&files)
        };
        let same_rooms = previous.filter(|previous| same(previous, |file| file.kind() == Kind::Model));
        let same_twin = same_rooms.filter(|previous| same(previous, changes_twin));
        let same_graph = same_twin.filter(|previous| same(previous, |file| file.kind() == Kind::Rdf));

        let (rooms, known) =
            same_rooms.map_or_else(|| build_rooms(&files, find, known), |it| (it.rooms.clone(), it.known.clone()));
        let twin = same_twin.map_or_else(|| with_lists(&rooms, &files), |it| it.twin.clone());
        let graph = same_graph.map_or_else(|| build_graph(name, base, &twin, &files), |it| it.graph.clone());
        let lists: Vec<_> = files.iter().filter_map(|file| file.list()).collect();
        let points = Arc::new(sensors::Building::new(name, &twin, &known, &lists, graph.brick_points().to_vec()));
        Self { bodies: same_graph.and_then(|it| it.bodies.clone()), files, rooms, known, twin, graph, points }
    }

    /// Adds the elements' true bodies, and with them the connected elements. This is slow.
    pub fn with_bodies(&self) -> Self {
        let bodies = bodies_of(&self.twin, self.files.iter().map(Arc::as_ref));
        Self {
            graph: self.graph.with_bodies(&self.twin, &bodies.meshes),
            bodies: Some(Arc::new(bodies)),
            ..self.clone()
        }
    }

    pub fn has_model(&self) -> bool {
        self.files.iter().any(|file| file.kind() == Kind::Model)
    }

    pub fn warnings(&self) -> impl Iterator<Item = &Warning> {
        let of_lists = self.files.iter().filter_map(|file| file.list()).flat_map(|list| &list.warnings);
        let of_bodies = self.bodies.iter().flat_map(|bodies| &bodies.warnings);
        self.twin
            .warnings
            .iter()
            .chain(of_bodies)
            .chain(self.graph.warnings())
            .chain(of_lists)
            .chain(self.points.warnings())
    }
}

fn build_rooms(files: &[Arc<File>], find: FindRooms, known: &Known) -> (Arc<Twin>, Arc<Known>) {
    let models: Vec<Model> = files.iter().filter_map(|file| file.model()).cloned().collect();
    if models.is_empty() {
        return (Arc::default(), Arc::new(known.clone()));
    }
    let mut twin = twin_of(models, find);
    let known = identity::keep_ids(&mut twin, known);
    (Arc::new(twin), Arc::new(known))
}

/// The twin of a building's models, before any list is applied.
pub fn twin_of(models: Vec<Model>, find: FindRooms) -> Twin {
    let mut model = Model::merge(models);
    rooms::find_rooms(&mut model, find);
    rooms::build(model)
}

fn changes_twin(file: &File) -> bool {
    file.list().is_some_and(|list| !list.zones.is_empty() || !list.rooms.is_empty())
}

fn with_lists(rooms: &Arc<Twin>, files: &[Arc<File>]) -> Arc<Twin> {
    let mut twin = rooms.clone();
    if files.iter().any(|file| changes_twin(file)) {
        apply_lists(Arc::make_mut(&mut twin), &Vec::from_iter(files.iter().map(Arc::as_ref)));
    }
    twin
}

/// The rooms come first, so that a zone can name them by their real numbers.
pub fn apply_lists(twin: &mut Twin, files: &[&File]) {
    for file in files {
        if let Some(list) = file.list().filter(|list| !list.rooms.is_empty()) {
            rooms::apply_room_list(twin, &file.name, &list.rooms);
        }
    }
    for file in files {
        add_zones(twin, file);
    }
}

/// Adds the zones that a file lists, if it lists any.
fn add_zones(twin: &mut Twin, file: &File) {
    if let Some(list) = file.list().filter(|list| !list.zones.is_empty()) {
        let numbers: BTreeSet<_> = twin.rooms.iter().filter_map(|room| room.space.identity.name.as_deref()).collect();
        let mut rows = list.zones.clone();
        for row in rows.iter_mut().filter(|row| !numbers.contains(row.room.as_str())) {
            if let Some(whole) = sensors::without_decimal_zeros(&row.room).filter(|whole| numbers.contains(whole)) {
                row.room = whole.to_owned();
            }
        }
        rooms::add_listed_zones(twin, &file.name, &rows);
    }
}

fn build_graph(name: &str, base: &Base, twin: &Twin, files: &[Arc<File>]) -> BuildingGraph {
    let turtle =
        files.iter().filter_map(|file| if let Content::Rdf(turtle) = &file.content { Some(turtle) } else { None });
    let properties: Vec<_> = files.iter().filter_map(|file| file.properties()).collect();
    BuildingGraph::new(base, name, twin, &turtle.collect::<Vec<_>>(), &properties)
}

/// The files must be those that the twin was built from, in the same order.
pub fn bodies_of<'a>(twin: &Twin, files: impl Iterator<Item = &'a File>) -> Bodies {
    match files.filter_map(File::bodies).map(Result::as_ref).collect::<Result<Vec<_>, _>>() {
        Ok(read) => Bodies {
            meshes: ifc::element_bodies(&twin.elements, &read),
            warnings: read
                .iter()
                .flat_map(|file| &file.warnings)
                .filter(|it| !twin.warnings.contains(it))
                .cloned()
                .collect(),
        },
        Err(refusal) => Bodies::none(twin, refusal),
    }
}

impl Bodies {
    pub fn none(twin: &Twin, cause: &dyn std::fmt::Display) -> Self {
        let warning = Warning::new("no-bodies", Vec::new(), format!("the elements have no bodies: {cause}"));
        Self { meshes: vec![None; twin.elements.len()], warnings: vec![warning] }
    }
}
