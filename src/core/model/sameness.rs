//! Which things of a further file are things that the building already has.
//!
//! The same GlobalId and class is one thing, as when two disciplines export the same rooms. But a file that began as a
//! copy of another keeps its GlobalIds for new things. Those are told by having both another name and another place.

use rustc_hash::FxHashMap;

use super::{Identity, Model, Storey, Warning};
use crate::geometry::Bounds;
use crate::geometry::tolerances::in_thousandths;

/// m. Storeys of different files that have one name and about one height are one storey.
const SAME_ELEVATION: f64 = 0.3;
/// m. A thing is moved so far between two versions of a model, and is still in its place.
const SAME_PLACE: f64 = 0.5;

/// For each thing of the further file, the index of the known thing that it is.
pub struct Sameness {
    pub sites: Vec<Option<usize>>,
    pub buildings: Vec<Option<usize>>,
    pub storeys: Vec<Option<usize>>,
    pub spaces: Vec<Option<usize>>,
    pub elements: Vec<Option<usize>>,
    pub zones: Vec<Option<usize>>,
    pub systems: Vec<Option<usize>>,
}

/// A space or an element.
struct Thing<'a> {
    identity: &'a Identity,
    bounds: Option<Bounds>,
    /// The id of the space that its file puts it in.
    container: Option<&'a str>,
}

impl Thing<'_> {
    fn space(model: &Model, index: usize) -> Thing<'_> {
        let space = &model.spaces[index];
        Thing { identity: &space.identity, bounds: space.mesh.as_ref().map(|mesh| mesh.bounds()), container: None }
    }

    fn element(model: &Model, index: usize) -> Thing<'_> {
        let element = &model.elements[index];
        let container = element.declared_space.map(|space| model.spaces[space].identity.id.as_str());
        Thing { identity: &element.identity, bounds: element.bounds(), container }
    }

    /// None if the place of one is not known.
    fn is_apart_from(&self, other: &Self) -> Option<bool> {
        let Some((a, b)) = self.bounds.zip(other.bounds) else { return Some(self.container? != other.container?) };
        let is_elsewhere = !a.holds(b.centre()) && !b.holds(a.centre());
        Some(is_elsewhere && a.centre().distance(b.centre()) > SAME_PLACE)
    }

    /// In a copied file, the things that have stayed in their place are still the same.
    fn is_another_than(&self, other: &Self, is_copy: bool) -> bool {
        match self.is_apart_from(other) {
            Some(is_apart) => is_apart && (is_copy || have_other_names(self.identity, other.identity)),
            None => is_copy,
        }
    }
}

impl Sameness {
    pub fn find(known: &Model, other: &Model) -> Self {
        let is_copy = began_as_copy(known, other);
        let buildings = same_buildings(known, other);
        Self {
            sites: by_id(&known.project.sites, &other.project.sites, |site| site),
            storeys: same_storeys(known, other, &buildings, is_copy),
            buildings,
            spaces: same_spaces(known, other, is_copy),
            elements: same_elements(known, other, is_copy),
            zones: same_zones(known, other, is_copy),
            systems: by_id(&known.systems, &other.systems, |system| &system.identity),
        }
    }

    /// Names the things that are taken to be one, although the files have them in different places.
    pub fn warning(&self, known: &Model, other: &Model) -> Option<Warning> {
        let mut pairs = Vec::new();
        for (new, same) in self.spaces.iter().enumerate() {
            pairs.extend(same.map(|at| (Thing::space(known, at), Thing::space(other, new))));
        }
        for (new, same) in self.elements.iter().enumerate() {
            pairs.extend(same.map(|at| (Thing::element(known, at), Thing::element(other, new))));
        }
        pairs.retain(|(kept, copy)| {
            kept.bounds.is_some() && copy.bounds.is_some() && kept.is_apart_from(copy) == Some(true)
        });
        let (kept, copy) = pairs.first()?;
        let [file, other_file] = [kept, copy].map(|thing| known.project.file_name(thing.identity.file));
        let message = format!(
            "{other_file} has things of {file} in other places, such as {}: {} in all. Those of {file} are used. Remove \
             the older file, or export both with one origin; if these are other things, give them GlobalIds of their own",
            kept.identity,
            pairs.len()
        );
        let ids = pairs.iter().map(|(kept, _)| kept.identity.id.clone()).collect();
        Some(Warning::new("files-disagree", ids, message).at(copy.bounds?.centre()))
    }
}

/// Whether most of the spaces, or most of the storeys, that have a known GlobalId are other things.
fn began_as_copy(known: &Model, other: &Model) -> bool {
    let spaces_by_id = by_id(&known.spaces, &other.spaces, |space| &space.identity);
    if 2 * count_known(&same_spaces(known, other, false)) < count_known(&spaces_by_id) {
        return true;
    }
    let storeys_by_id = by_id(&known.storeys, &other.storeys, |storey| &storey.identity);
    let mut other_storeys = 0;
    for (storey, &same) in other.storeys.iter().zip(&storeys_by_id) {
        if let Some(at) = same
            && is_another_storey(&known.storeys[at], storey, false)
        {
            other_storeys += 1;
        }
    }
    2 * other_storeys > count_known(&storeys_by_id)
}

fn count_known(same: &[Option<usize>]) -> usize {
    same.iter().flatten().count()
}

fn same_spaces(known: &Model, other: &Model, is_copy: bool) -> Vec<Option<usize>> {
    let is_same = |at, new| !Thing::space(known, at).is_another_than(&Thing::space(other, new), is_copy);
    by_id_if(&known.spaces, &other.spaces, |space| &space.identity, is_same)
}

fn same_elements(known: &Model, other: &Model, is_copy: bool) -> Vec<Option<usize>> {
    let is_same = |at, new| !Thing::element(known, at).is_another_than(&Thing::element(other, new), is_copy);
    by_id_if(&known.elements, &other.elements, |element| &element.identity, is_same)
}

fn same_zones(known: &Model, other: &Model, is_copy: bool) -> Vec<Option<usize>> {
    let is_same =
        |at: usize, new: usize| !is_copy || !have_other_names(&known.zones[at].identity, &other.zones[new].identity);
    by_id_if(&known.zones, &other.zones, |zone| &zone.identity, is_same)
}

/// For each of `more`, the first known thing with its id and class.
fn by_id<T>(known: &[T], more: &[T], identity: fn(&T) -> &Identity) -> Vec<Option<usize>> {
    by_id_if(known, more, identity, |_, _| true)
}

/// For each of `more`, the first known thing with its id and class that `is_same` accepts, given the two indices.
fn by_id_if<T>(
    known: &[T],
    more: &[T],
    identity: fn(&T) -> &Identity,
    is_same: impl Fn(usize, usize) -> bool,
) -> Vec<Option<usize>> {
    let mut with_id: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (at, thing) in known.iter().map(identity).enumerate() {
        if !thing.global_id.is_empty() {
            with_id.entry(&thing.id).or_default().push(at);
        }
    }
    let mut same = Vec::new();
    for (new, thing) in more.iter().map(identity).enumerate() {
        let mut candidates = with_id.get(thing.id.as_str()).into_iter().flatten().copied();
        same.push(candidates.find(|&at| identity(&known[at]).ifc_class == thing.ifc_class && is_same(at, new)));
    }
    same
}

fn have_other_names(a: &Identity, b: &Identity) -> bool {
    a.name.is_some() && b.name.is_some() && a.name != b.name
}

/// By GlobalId, or else by a name that only one known building has.
fn same_buildings(known: &Model, other: &Model) -> Vec<Option<usize>> {
    let (known, more) = (&known.project.buildings, &other.project.buildings);
    let mut same = by_id(known, more, |building| building);
    for (same, building) in same.iter_mut().zip(more) {
        let has_name = |other: &Identity| building.name.is_some() && other.name == building.name;
        let is_unique = |all: &[Identity]| all.iter().filter(|other| has_name(other)).count() == 1;
        if same.is_none() && is_unique(known) && is_unique(more) {
            *same = known.iter().position(has_name);
        }
    }
    same
}

fn is_at_one_height(a: &Storey, b: &Storey) -> Option<bool> {
    Some((a.elevation? - b.elevation?).abs() < SAME_ELEVATION)
}

fn is_another_storey(a: &Storey, b: &Storey, is_copy: bool) -> bool {
    is_at_one_height(a, b) == Some(false) && (is_copy || have_other_names(&a.identity, &b.identity))
}

/// By GlobalId, or else by name and height within a building. Of the storeys of two wings, the nearer is meant.
fn same_storeys(known: &Model, other: &Model, buildings: &[Option<usize>], is_copy: bool) -> Vec<Option<usize>> {
    let is_same = |at: usize, new: usize| !is_another_storey(&known.storeys[at], &other.storeys[new], is_copy);
    let mut same = by_id_if(&known.storeys, &other.storeys, |storey| &storey.identity, is_same);
    for (new, storey) in other.storeys.iter().enumerate() {
        if same[new].is_some() {
            continue;
        }
        let building = storey.building.and_then(|at| buildings[at]);
        let mut candidates = Vec::new();
        for (at, candidate) in known.storeys.iter().enumerate() {
            let is_in_building = building.is_none() || candidate.building.is_none() || candidate.building == building;
            let has_name = candidate.identity.name == storey.identity.name;
            if is_in_building && has_name && is_at_one_height(candidate, storey) == Some(true) {
                candidates.push(at);
            }
        }
        let is_in_new_building = storey.building.is_some() && building.is_none();
        if candidates.len() > 1 || is_in_new_building {
            let own = extent_of_storey(other, new);
            let gap = |at: usize| Some(extent_of_storey(known, at)?.gap(&Bounds::of([own?.centre()])));
            candidates.sort_by_cached_key(|&at| gap(at).map_or(u64::MAX, in_thousandths));
            // A further building with rooms of its own has storeys of its own.
            if is_in_new_building && other.spaces.iter().any(|space| space.storey == Some(new)) {
                candidates.retain(|&at| gap(at).is_none_or(|gap| gap < SAME_PLACE));
            }
        }
        same[new] = candidates.first().copied();
    }
    same
}

fn extent_of_storey(model: &Model, storey: usize) -> Option<Bounds> {
    let spaces = model.spaces.iter().filter(|space| space.storey == Some(storey));
    let elements = model.elements.iter().filter(|element| element.storey == Some(storey));
    let of_spaces = spaces.filter_map(|space| Some(space.mesh.as_ref()?.bounds()));
    of_spaces.chain(elements.filter_map(|element| element.bounds())).reduce(Bounds::union)
}
