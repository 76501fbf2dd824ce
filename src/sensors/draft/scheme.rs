//! Learns a site's naming scheme from all its names, with no labelled example.
//!
//! A *slot* is a place in the names, known by the word before it. Where nearly all the different numbers in a slot are
//! rooms of the model, the site puts room numbers there. Elsewhere a number equals a room's only by chance.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Vocabulary;
use super::atoms::{Atom, without_zeros};
use super::mention::{Mention, SHORT_NUMBER_DIGITS, Slot};
use super::model_rooms::ModelRooms;

/// The share of a slot's numbers that must be rooms. A model always lacks a few.
const LEAST_ROOM_SHARE: f64 = 0.7;
/// One or two digits equal a room's number too easily.
const LEAST_SHARE_IF_SHORT: f64 = 0.9;
/// An unknown word that is in this share of the names is the site's or the gateway's name.
const BOILERPLATE_SHARE: f64 = 0.3;
/// In a shorter list, the points of one room or box reach that share.
const LEAST_NAMES_FOR_BOILERPLATE: usize = 20;
/// A slot of room numbers may disagree with a marked number beside it now and then, since people mistype.
const LEAST_AGREEMENTS_PER_DISAGREEMENT: usize = 4;

#[derive(Default)]
struct SlotCounts {
    numbers: FxHashSet<String>,
    rooms: FxHashSet<String>,
    /// How often it names the same room as a marked number beside it, and how often another.
    agrees: usize,
    disagrees: usize,
}

pub struct Scheme<'a> {
    pub model: &'a ModelRooms,
    pub vocabulary: &'a Vocabulary,
    /// In how many texts each run of letters is.
    word_counts: FxHashMap<&'a str, usize>,
    name_count: usize,
    slots: FxHashMap<Slot, SlotCounts>,
}

impl<'a> Scheme<'a> {
    /// Each point has several texts: its name, its description and its group.
    pub fn learn(points: &'a [[Vec<Atom>; 3]], model: &'a ModelRooms, vocabulary: &'a Vocabulary) -> Self {
        let mut scheme = Self {
            model,
            vocabulary,
            word_counts: FxHashMap::default(),
            name_count: points.len(),
            slots: FxHashMap::default(),
        };
        for atom in points.iter().flatten().flatten() {
            if !atom.is_number {
                *scheme.word_counts.entry(&atom.text).or_default() += 1;
            }
        }
        for texts in points {
            scheme.count_slots(texts);
        }
        scheme
    }

    fn count_slots(&mut self, texts: &[Vec<Atom>; 3]) {
        let mentions = texts.each_ref().map(|atoms| self.mentions(atoms));
        let marked = mentions.iter().flatten().find(|mention| mention.is_marked && !mention.rooms.is_empty());
        for (atoms, mentions) in texts.iter().zip(&mentions) {
            for mention in mentions {
                let counts = self.slots.entry(mention.slot.clone()).or_default();
                let parts: Vec<&str> = atoms[mention.atoms.clone()].iter().map(|atom| atom.text.as_str()).collect();
                let number = parts.join(" ");
                if !mention.rooms.is_empty() {
                    counts.rooms.insert(number.clone());
                    match marked {
                        Some(marked) if marked.rooms == mention.rooms => counts.agrees += 1,
                        Some(_) => counts.disagrees += 1,
                        None => {}
                    }
                }
                counts.numbers.insert(number);
            }
        }
    }

    pub fn is_boilerplate(&self, word: &str) -> bool {
        self.name_count >= LEAST_NAMES_FOR_BOILERPLATE
            && self.count(word) as f64 >= BOILERPLATE_SHARE * self.name_count as f64
    }

    /// How many of the slot's numbers are rooms, and how many it has, if the site puts room numbers there.
    pub fn room_slot(&self, mention: &Mention, atoms: &[Atom]) -> Option<(usize, usize)> {
        if mention.is_excluded {
            return None;
        }
        let counts = self.slots.get(&mention.slot)?;
        let is_short = matches!(&atoms[mention.atoms.clone()], [only] if only.text.len() <= SHORT_NUMBER_DIGITS);
        let least_share = if is_short { LEAST_SHARE_IF_SHORT } else { LEAST_ROOM_SHARE };
        if (counts.rooms.len() as f64) < least_share * counts.numbers.len() as f64 {
            return None;
        }
        if counts.agrees < counts.disagrees * LEAST_AGREEMENTS_PER_DISAGREEMENT {
            return None;
        }
        // 1, 2, 3 are there in any list, whatever the rooms are called.
        let is_start_of_count = |number: &String| matches!(without_zeros(number), "0" | "1" | "2");
        if is_short && counts.agrees == 0 && counts.numbers.iter().any(is_start_of_count) {
            return None;
        }
        Some((counts.rooms.len(), counts.numbers.len()))
    }

    pub fn count(&self, word: &str) -> usize {
        self.word_counts.get(word).copied().unwrap_or(0)
    }
}
