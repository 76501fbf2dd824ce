//! Joins the files of a building into one model, and keeps ids unique.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sameness::Sameness;
use super::{Element, Group, Identity, Model, Project, Space, Storey, Warning, frame};

impl Model {
    /// One model from the files of a building. What several files hold becomes one thing.
    ///
    /// Where files disagree, the one with the most walls wins.
    pub fn merge(mut models: Vec<Model>) -> Model {
        let mut files = Vec::new();
        for model in &mut models {
            for identity in model.identities() {
                identity.file += files.len();
            }
            files.extend_from_slice(&model.project.files);
        }
        models.sort_by_cached_key(|model| std::cmp::Reverse(model.walls_by_file().iter().sum::<usize>()));
        frame::bring_together(&mut models, &Project { files: files.clone(), ..Project::default() });

        let mut models = models.into_iter();
        let mut merged = models.next().unwrap_or_default();
        merged.project.files = files;
        if models.len() > 0 {
            for other in models {
                merged.absorb(other);
            }
            merged.sort_storeys();
            merged.settle_duplicate_ids();
        }
        merged
    }

    fn absorb(&mut self, mut other: Model) {
        self.project.true_north = self.project.true_north.or(other.project.true_north);
        make_one(&mut self.project.sites, &mut other.project.sites);
        make_one(&mut self.project.buildings, &mut other.project.buildings);
        let same = Sameness::find(self, &other);
        self.warnings.extend(same.warning(self, &other));

        join(&mut self.project.sites, other.project.sites, &same.sites, |_, _| ());
        let buildings = join(&mut self.project.buildings, other.project.buildings, &same.buildings, |_, _| ());
        for storey in &mut other.storeys {
            renumber(&mut storey.building, &buildings);
        }
        let storeys = join(&mut self.storeys, other.storeys, &same.storeys, |_, _| ());

        for space in &mut other.spaces {
            renumber(&mut space.storey, &storeys);
        }
        let mut repeated = Vec::new();
        let keep_space = |kept: &mut Space, copy: Space| {
            kept.mesh = kept.mesh.take().or(copy.mesh);
            repeated.push((kept.identity.clone(), copy.identity.file));
        };
        let known = self.spaces.len();
        let spaces = join(&mut self.spaces, other.spaces, &same.spaces, keep_space);
        for space in &mut self.spaces[known..] {
            renumber(&mut space.parent, &spaces);
        }
        self.warn_of_repeated_rooms(&repeated);

        for element in &mut other.elements {
            renumber(&mut element.storey, &storeys);
            renumber(&mut element.declared_space, &spaces);
        }
        let known = self.elements.len();
        let elements = join(&mut self.elements, other.elements, &same.elements, keep_element);
        for element in &mut self.elements[known..] {
            renumber(&mut element.parent, &elements);
        }

        join_groups(&mut self.zones, other.zones, &same.zones, &spaces);
        join_groups(&mut self.systems, other.systems, &same.systems, &elements);
        for &[from, to] in &other.flows {
            self.flows.push([elements[from], elements[to]]);
        }
        self.flows.sort_unstable();
        self.flows.dedup();
        self.warnings.append(&mut other.warnings);
    }

    fn warn_of_repeated_rooms(&mut self, repeated: &[(Identity, usize)]) {
        let Some((first, other_file)) = repeated.first() else { return };
        let [kept, other] = [first.file, *other_file].map(|file| self.project.file_name(file));
        let message = format!("{other} repeats {} rooms of {kept}; those of {kept} are used", repeated.len());
        let ids = repeated.iter().map(|(room, _)| room.id.clone()).collect();
        self.warnings.push(Warning::new("repeated-rooms", ids, message));
    }

    /// From the lowest to the highest. Spaces and elements keep their storeys. Returns where each storey went.
    pub fn sort_storeys(&mut self) -> Vec<usize> {
        let mut numbered: Vec<(usize, Storey)> = self.storeys.drain(..).enumerate().collect();
        numbered.sort_by(|(_, a), (_, b)| a.by_height(b));
        let mut moved_to = vec![0; numbered.len()];
        for (before, storey) in numbered {
            moved_to[before] = self.storeys.len();
            self.storeys.push(storey);
        }
        for space in &mut self.spaces {
            renumber(&mut space.storey, &moved_to);
        }
        for element in &mut self.elements {
            renumber(&mut element.storey, &moved_to);
        }
        moved_to
    }

    /// Gives a suffix to each thing whose id an earlier thing has, and says so.
    pub fn settle_duplicate_ids(&mut self) {
        let project = self.project.clone();
        let mut copies: FxHashMap<String, usize> = FxHashMap::default();
        let mut taken: FxHashSet<String> = FxHashSet::default();
        let mut warnings = Vec::new();
        for thing in self.identities() {
            if taken.insert(thing.id.clone()) {
                continue;
            }
            let first = thing.id.clone();
            let count = copies.entry(first.clone()).or_insert(1);
            while !taken.insert(thing.id.clone()) {
                *count += 1;
                thing.id = format!("{first}-{count}");
            }
            let (file, class, entity) = (project.file_name(thing.file), &thing.ifc_class, thing.entity);
            let message = format!(
                "{file}: {class} #{entity} repeats the GlobalId {first} of another thing, and is known as {}; export \
                 it with a GlobalId of its own",
                thing.id
            );
            warnings.push(Warning::new("duplicate-global-id", vec![first, thing.id.clone()], message));
        }
        self.warnings.append(&mut warnings);
    }

    /// Rooms come first, so that they keep their GlobalId in a clash.
    fn identities(&mut self) -> impl Iterator<Item = &mut Identity> {
        (self.spaces.iter_mut().map(|space| &mut space.identity))
            .chain(self.storeys.iter_mut().map(|storey| &mut storey.identity))
            .chain(self.project.buildings.iter_mut().chain(&mut self.project.sites))
            .chain(self.elements.iter_mut().map(|element| &mut element.identity))
            .chain(self.zones.iter_mut().chain(&mut self.systems).map(|group| &mut group.identity))
    }
}

/// Each export makes up GlobalIds for its site and its building, but a folder holds one building.
fn make_one(known: &mut [Identity], other: &mut [Identity]) {
    if let ([known], [other]) = (known, other) {
        known.name = known.name.take().or(other.name.take());
        *other = known.clone();
    }
}

fn renumber(index: &mut Option<usize>, moved_to: &[usize]) {
    if let Some(index) = index {
        *index = moved_to[*index];
    }
}

fn keep_element(kept: &mut Element, copy: Element) {
    kept.mesh = kept.mesh.take().or(copy.mesh);
    kept.void = kept.void.take().or(copy.void);
    let further: Vec<_> = copy.properties.into_iter().filter(|property| !kept.properties.contains(property)).collect();
    kept.properties.extend(further);
}

fn join_groups(known: &mut Vec<Group>, mut more: Vec<Group>, same: &[Option<usize>], moved_to: &[usize]) {
    for group in &mut more {
        for member in &mut group.members {
            *member = moved_to[*member];
        }
    }
    join(known, more, same, |kept, copy| kept.members.extend(copy.members));
    for group in known {
        group.members.sort_unstable();
        group.members.dedup();
    }
}

/// Appends what is new, hands what is the `same` as a known thing to `unite`, and returns where each of `more` went.
fn join<T>(known: &mut Vec<T>, more: Vec<T>, same: &[Option<usize>], mut unite: impl FnMut(&mut T, T)) -> Vec<usize> {
    let mut places = Vec::new();
    for (thing, &same) in more.into_iter().zip(same) {
        places.push(same.unwrap_or(known.len()));
        match same {
            Some(at) => unite(&mut known[at], thing),
            None => known.push(thing),
        }
    }
    places
}
