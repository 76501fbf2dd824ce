//! A point whose texts have been cut into atoms, and searched for its equipment and its room.

use std::ops::Range;

use super::NamedPoint;
use super::atoms::{Atom, written};
use super::equipment::Equipment;
use super::rooms::RoomGuess;

/// A point has three texts. These are their places in each array that has an item for each text.
pub const NAME: usize = 0;
pub const DESCRIPTION: usize = 1;
pub const GROUP: usize = 2;

pub struct ParsedPoint<'a> {
    pub point: &'a NamedPoint,
    pub name: &'a str,
    pub atoms: &'a [Vec<Atom>; 3],
    pub equipment: Vec<Equipment>,
    pub room: RoomGuess,
}

impl<'a> ParsedPoint<'a> {
    /// The first box, or other terminal unit, in its name.
    pub fn terminal_unit(&self) -> Option<&Equipment> {
        self.equipment.iter().find(|equipment| equipment.is_terminal)
    }

    /// The first other equipment in its name.
    pub fn plant(&self) -> Option<&Equipment> {
        self.equipment.iter().find(|equipment| !equipment.is_terminal)
    }

    /// Some atoms of its name, as they are written there.
    pub fn written(&self, run: &Range<usize>) -> &'a str {
        written(self.name, &self.atoms[NAME], run)
    }
}
