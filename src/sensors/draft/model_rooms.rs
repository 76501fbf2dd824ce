//! The model's rooms and devices, indexed so that they can be looked for inside a name.

use std::ops::Range;

use roomtwin_core::model::Origin;
use roomtwin_core::twin::{Role, Room, Twin};
use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::{Atom, atoms, joined, without_zeros};

/// A shorter name turns up by chance.
const SHORTEST_NAME: usize = 4;
/// Few rooms or devices have a name of more words and numbers, and each further one makes the search slower.
const MAX_NAME_ATOMS: usize = 8;
/// A wing or floor is written with one or two letters, as in `B210` and `OG12`.
pub const MAX_PREFIX_BYTES: usize = 2;

#[derive(Default)]
pub struct ModelRooms {
    /// What a list calls each room: its number, or its id if the number is not its alone.
    pub labels: Vec<String>,
    /// The atoms of each room's long name.
    pub long_names: Vec<Vec<String>>,
    /// By the first run of digits in a room's number, without leading zeros.
    numbers: FxHashMap<String, Vec<Number>>,
    by_name: FxHashMap<String, Vec<usize>>,
    /// By tag or name.
    devices: FxHashMap<String, Vec<Device>>,
    /// The letters that stand before the digits of some rooms, as in `B210`.
    pub prefixes: FxHashSet<String>,
    /// Some rooms have a letter after their digits, so `511A` would be a room of its own.
    pub has_suffixes: bool,
}

pub struct Device {
    /// Its tag or name.
    pub name: String,
    pub room: Option<usize>,
}

/// One way of writing a room's number.
pub struct Number {
    pub room: usize,
    pub before: Vec<Atom>,
    pub digits: String,
    pub after: Vec<Atom>,
    /// It is `1.01` written as `101`.
    pub is_contracted: bool,
}

impl ModelRooms {
    pub fn new(twin: &Twin) -> Self {
        let mut model = Self::default();
        let mut rooms_with_number = FxHashMap::<&str, usize>::default();
        for room in &twin.rooms {
            if room.role == Role::Room {
                *rooms_with_number.entry(number_of(room)).or_default() += 1;
            }
        }
        for (index, room) in twin.rooms.iter().enumerate() {
            let number = number_of(room);
            let is_unique = !number.trim().is_empty() && rooms_with_number.get(number) == Some(&1);
            model.labels.push(if is_unique { number } else { &room.space.identity.id }.to_owned());
            let long_name = atoms(room.space.long_name.as_deref().unwrap_or_default());
            model.long_names.push(long_name.into_iter().map(|atom| atom.text).collect());
            if room.role == Role::Room {
                model.add_room(index, room);
            }
        }
        for device in &twin.devices {
            let element = &twin.elements[device.element];
            let names: FxHashSet<&String> = element.tag.iter().chain(&element.identity.name).collect();
            for name in names {
                let key = device_key(&atoms(name));
                if key.contains(char::is_alphabetic) && key.contains(char::is_numeric) {
                    model.devices.entry(key).or_default().push(Device { name: name.clone(), room: device.room });
                }
            }
        }
        model
    }

    fn add_room(&mut self, index: usize, room: &Room) {
        let number = atoms(number_of(room));
        let mut names = vec![self.long_names[index].concat()];
        let is_made_up = room.space.origin == Origin::Found && is_given_number(&number);
        if !is_made_up {
            match number.iter().position(|atom| atom.is_number) {
                Some(first_digits) => self.add_number(index, &number, first_digits),
                None => names.push(joined(&number)),
            }
        }
        names.dedup();
        for name in names {
            if name.len() >= SHORTEST_NAME && name.contains(char::is_alphabetic) {
                self.by_name.entry(name).or_default().push(index);
            }
        }
    }

    /// `first` is the first atom of the number that has digits.
    fn add_number(&mut self, room: usize, number: &[Atom], first: usize) {
        let (before, after) = (&number[..first], &number[first + 1..]);
        if let Some(prefix) = before.last()
            && prefix.text.len() <= MAX_PREFIX_BYTES
        {
            self.prefixes.insert(prefix.text.clone());
        }
        self.has_suffixes |= after.last().is_some_and(|atom| !atom.is_number && atom.is_glued);
        let mut add = |digits: String, after: &[Atom], is_contracted| {
            let key = without_zeros(&digits).to_owned();
            let number = Number { room, before: before.to_vec(), digits, after: after.to_vec(), is_contracted };
            self.numbers.entry(key).or_default().push(number);
        };
        add(number[first].text.clone(), after, false);
        let more = after.iter().take_while(|atom| atom.is_number).count();
        if more > 0 {
            add(joined(&number[first..=first + more]), &after[more..], true);
        }
    }

    pub fn numbers_with(&self, digits: &str) -> &[Number] {
        self.numbers.get(without_zeros(digits)).map_or(&[], Vec::as_slice)
    }

    /// The longest run of atoms that is the name of some rooms.
    pub fn named_in(&self, atoms: &[Atom]) -> Option<(&[usize], Range<usize>)> {
        if self.by_name.is_empty() {
            return None;
        }
        for run in runs_longest_first(atoms.len()) {
            if let Some(rooms) = self.by_name.get(&joined(&atoms[run.clone()])) {
                return Some((rooms, run));
            }
        }
        None
    }

    /// The longest run of atoms that is the tag or name of just one device.
    pub fn device_in(&self, atoms: &[Atom]) -> Option<(&Device, Range<usize>)> {
        if self.devices.is_empty() {
            return None;
        }
        for run in runs_longest_first(atoms.len()) {
            let Some(devices) = self.devices.get(&device_key(&atoms[run.clone()])) else { continue };
            let [device] = &devices[..] else { continue };
            // `VAV-2` is not in `VAV-2-14`.
            let goes_on = atoms.get(run.end).is_some_and(|next| next.is_number && next.part == atoms[run.end - 1].part);
            return if goes_on { None } else { Some((device, run)) };
        }
        None
    }
}

fn number_of(room: &Room) -> &str {
    room.space.identity.name.as_deref().unwrap_or_default()
}

/// A room that was found from walls is called like `L1-04` until it has its real number. No gateway knows it so.
fn is_given_number(number: &[Atom]) -> bool {
    matches!(number, [floor, _, count] if matches!(floor.text.as_str(), "l" | "b") && count.is_number)
}

/// Separators do not count, but `1-11` is not `11-1`.
fn device_key(atoms: &[Atom]) -> String {
    let mut key = String::new();
    for atom in atoms {
        if atom.is_number {
            key += without_zeros(&atom.text);
            key.push(' ');
        } else {
            key += &atom.text;
        }
    }
    key
}

fn runs_longest_first(atom_count: usize) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    for length in (1..=atom_count.min(MAX_NAME_ATOMS)).rev() {
        for start in 0..=atom_count - length {
            runs.push(start..start + length);
        }
    }
    runs
}
