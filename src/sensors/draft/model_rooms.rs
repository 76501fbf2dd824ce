//! The model's rooms and devices, indexed so that they can be looked for inside a name.

use std::ops::Range;

use roomtwin_core::model::Origin;
use roomtwin_core::twin::{Role, Twin};
use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::{Atom, atoms, joined, without_zeros};

/// A shorter name turns up by chance.
const SHORTEST_NAME: usize = 4;
const MAX_NAME_ATOMS: usize = 8;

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

/// Its tag or name, and its room.
type Device = (String, Option<usize>);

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
        let real = || twin.rooms.iter().enumerate().filter(|(_, room)| room.role == Role::Room);
        let mut counts = FxHashMap::<Option<&str>, usize>::default();
        real().for_each(|(_, room)| *counts.entry(room.space.identity.name.as_deref()).or_default() += 1);
        for room in &twin.rooms {
            let identity = &room.space.identity;
            let number =
                identity.name.as_deref().filter(|name| !name.trim().is_empty() && counts.get(&Some(name)) == Some(&1));
            model.labels.push(number.unwrap_or(&identity.id).to_owned());
            let long_name = atoms(room.space.long_name.as_deref().unwrap_or_default());
            model.long_names.push(long_name.into_iter().map(|atom| atom.text).collect());
        }
        for (index, room) in real() {
            let number = atoms(room.space.identity.name.as_deref().unwrap_or_default());
            let mut names = vec![model.long_names[index].concat()];
            let is_ours = room.space.origin == Origin::Found && is_given_number(&number);
            if !is_ours && !model.add_number(index, &number) {
                names.push(joined(&number));
            }
            names.dedup();
            for name in
                names.into_iter().filter(|name| name.len() >= SHORTEST_NAME && name.contains(char::is_alphabetic))
            {
                model.by_name.entry(name).or_default().push(index);
            }
        }
        for device in &twin.devices {
            let element = &twin.elements[device.element];
            let names: FxHashSet<&String> = element.tag.iter().chain(&element.identity.name).collect();
            for name in names {
                let key = device_key(&atoms(name));
                if key.contains(char::is_alphabetic) && key.contains(char::is_numeric) {
                    model.devices.entry(key).or_default().push((name.clone(), device.room));
                }
            }
        }
        model
    }

    fn add_number(&mut self, room: usize, number: &[Atom]) -> bool {
        let Some(first) = number.iter().position(|atom| atom.is_number) else { return false };
        let (before, after) = (&number[..first], &number[first + 1..]);
        self.prefixes.extend(before.last().map(|atom| atom.text.clone()).filter(|text| text.len() <= 2));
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
        true
    }

    pub fn numbers_with(&self, digits: &str) -> &[Number] {
        self.numbers.get(without_zeros(digits)).map_or(&[], Vec::as_slice)
    }

    /// The longest run of atoms that is the name of some rooms.
    pub fn named_in(&self, atoms: &[Atom]) -> Option<(&[usize], Range<usize>)> {
        longest_run(atoms, !self.by_name.is_empty(), |run| self.by_name.get(&joined(run)).map(Vec::as_slice))
    }

    /// The longest run of atoms that is the tag or name of just one device.
    pub fn device_in(&self, atoms: &[Atom]) -> Option<(&Device, Range<usize>)> {
        let only =
            |run: &[Atom]| if let [device] = &self.devices.get(&device_key(run))?[..] { Some(device) } else { None };
        // `VAV-2` is not in `VAV-2-14`.
        longest_run(atoms, !self.devices.is_empty(), only).filter(|(_, run)| {
            atoms.get(run.end).is_none_or(|next| !next.is_number || next.part != atoms[run.end - 1].part)
        })
    }
}

/// A room that was found from walls is called like `L1-04` until it has its real number. No gateway knows it so.
fn is_given_number(number: &[Atom]) -> bool {
    matches!(number, [floor, _, count] if matches!(floor.text.as_str(), "l" | "b") && count.is_number)
}

/// Separators do not count, but `1-11` is not `11-1`.
fn device_key(atoms: &[Atom]) -> String {
    atoms
        .iter()
        .map(|atom| if atom.is_number { format!("{} ", without_zeros(&atom.text)) } else { atom.text.clone() })
        .collect()
}

fn longest_run<T>(atoms: &[Atom], is_worth_it: bool, find: impl Fn(&[Atom]) -> Option<T>) -> Option<(T, Range<usize>)> {
    if !is_worth_it {
        return None;
    }
    let runs = (1..=atoms.len().min(MAX_NAME_ATOMS))
        .rev()
        .flat_map(|length| (0..=atoms.len() - length).map(move |start| start..start + length));
    runs.into_iter().find_map(|run| Some((find(&atoms[run.clone()])?, run)))
}
