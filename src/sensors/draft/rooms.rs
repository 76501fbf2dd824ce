//! Which room one point's texts name. A wrong room is worse than none.

use std::ops::Range;

use super::atoms::{Atom, has_number, joined, written};
use super::mention::{Mention, SHORT_NUMBER_DIGITS};
use super::model_rooms::{Device, ModelRooms};
use super::parsed_point::NAME;
use super::scheme::Scheme;
use super::vocabulary::Meaning;
use super::{Confidence, Vocabulary};

const TEXT_NAMES: [&str; 3] = ["name", "description", "group"];
/// With fewer different numbers, a slot says little about the scheme.
const ENOUGH_NUMBERS: usize = 5;

#[derive(Default)]
pub struct RoomGuess {
    pub room: Option<usize>,
    pub confidence: Confidence,
    pub reason: String,
    /// Rooms that it may be, if there is no sure one.
    pub candidates: Vec<usize>,
    /// Which text names the room, and by which atoms.
    pub named_by: Option<(usize, Range<usize>)>,
    /// A text names a room that cannot be settled, so no weaker clue may stand in.
    pub is_contested: bool,
    /// The tag or name of the model's device that it mentions.
    pub device: Option<String>,
}

impl RoomGuess {
    /// Whether a text names a room, be it settled or not.
    pub fn is_named(&self) -> bool {
        self.room.is_some() || self.is_contested
    }
}

/// One of a point's texts.
struct Text<'a> {
    index: usize,
    text: &'a str,
    atoms: &'a [Atom],
    mentions: Vec<Mention>,
}

/// Why a number is taken for that of a room.
#[derive(Clone, Copy, PartialEq)]
enum Evidence {
    /// It follows a word such as `room`.
    Marker,
    /// It stands where the site puts room numbers.
    Slot,
}

pub struct RoomFinder<'a> {
    pub model: &'a ModelRooms,
    pub scheme: &'a Scheme<'a>,
    pub vocabulary: &'a Vocabulary,
}

impl RoomFinder<'_> {
    /// `texts` and `atoms` are those of the name, the description and the group.
    pub fn guess(&self, texts: &[String; 3], atoms: &[Vec<Atom>; 3], has_equipment: bool) -> RoomGuess {
        let texts: [Text; 3] = std::array::from_fn(|index| Text {
            index,
            text: &texts[index],
            atoms: &atoms[index],
            mentions: self.scheme.mentions(&atoms[index]),
        });
        let device = self.model.device_in(&atoms[NAME]);
        // A box hangs in the corridor's ceiling as often as in the room that it serves.
        let locating_device = if has_equipment { None } else { device.clone() };
        let mut guess = self.strongest_clue(&texts, locating_device).unwrap_or_default();
        if !guess.is_named() {
            for text in &texts {
                for mention in &text.mentions {
                    if !mention.is_excluded {
                        guess.candidates.extend(&mention.rooms);
                    }
                }
            }
            if let Some((device, _)) = device {
                guess.candidates.extend(device.room);
            }
        }
        if guess.reason.is_empty() {
            let reason =
                if guess.candidates.is_empty() { "no room is named" } else { "a room's number may be there by chance" };
            guess.reason = reason.to_owned();
        }
        if let Some((device, _)) = device {
            guess.device = Some(device.name.clone());
        }
        guess
    }

    fn strongest_clue(&self, texts: &[Text], device: Option<(&Device, Range<usize>)>) -> Option<RoomGuess> {
        let by_name = texts.iter().find_map(|text| self.by_name(text));
        // In the name `Meeting Room 12`, 12 is not the room's number.
        if let Some(RoomGuess { named_by: Some((index, run)), .. }) = &by_name
            && has_number(&texts[*index].atoms[run.clone()])
        {
            return by_name;
        }
        if let Some(guess) = texts.iter().find_map(|text| self.by_number(text, Evidence::Marker)) {
            return Some(guess);
        }
        if let Some((Device { name, room: Some(room) }, run)) = device {
            return Some(RoomGuess {
                room: Some(*room),
                confidence: Confidence::High,
                reason: format!("the model has the device {name} there"),
                named_by: Some((NAME, run)),
                ..RoomGuess::default()
            });
        }
        texts.iter().find_map(|text| self.by_number(text, Evidence::Slot)).or(by_name)
    }

    fn is_room_number(&self, mention: &Mention, atoms: &[Atom], evidence: Evidence) -> bool {
        if evidence == Evidence::Slot {
            return !mention.rooms.is_empty() && self.scheme.room_slot(mention, atoms).is_some();
        }
        // In `Boiler room 2` the number is none of a room.
        let is_one_digit = atoms[mention.atoms.clone()].iter().all(|atom| atom.text.len() <= 1);
        mention.is_marked && !(is_one_digit && mention.rooms.is_empty())
    }

    fn by_number(&self, Text { index, text, atoms, mentions }: &Text, evidence: Evidence) -> Option<RoomGuess> {
        let first = mentions.iter().find(|mention| self.is_room_number(mention, atoms, evidence))?;
        let mut rooms: Vec<usize> = Vec::new();
        for mention in mentions {
            // `Rooms 101/102` has two, though only the first is marked.
            let start = mention.atoms.start;
            let is_second = start == first.atoms.end && atoms[start].text.len() > SHORT_NUMBER_DIGITS;
            if is_second || self.is_room_number(mention, atoms, evidence) {
                rooms.extend(&mention.rooms);
            }
        }
        rooms.sort_unstable();
        rooms.dedup();

        let written = written(text, atoms, &first.atoms);
        let source = TEXT_NAMES[*index];
        let mut guess = RoomGuess { named_by: Some((*index, first.atoms.clone())), ..RoomGuess::default() };
        if rooms.is_empty() {
            guess.is_contested = true;
            guess.reason = format!("the model lacks the room that the {source} gives as {written}");
            for number in self.model.numbers_with(&atoms[first.atoms.start].text) {
                guess.candidates.push(number.room);
            }
            return Some(guess);
        }
        if rooms.len() > 1 {
            guess.is_contested = true;
            guess.reason = format!("the {source} fits several rooms");
            guess.candidates = rooms;
            return Some(guess);
        }

        guess.room = Some(rooms[0]);
        // Boxes may be numbered on their own, in the same style as rooms.
        let is_box = self.vocabulary.get(&first.slot.word).is_some_and(|meaning| meaning.equipment.is_some());
        let mut is_sure = !first.is_approximate && !is_box;
        if evidence == Evidence::Slot
            && let Some((rooms, all)) = self.scheme.room_slot(first, atoms)
        {
            is_sure &= rooms >= ENOUGH_NUMBERS;
            guess.reason = format!("the {source} has {written} where {rooms} of {all} numbers are rooms");
        } else {
            guess.reason = format!("the {source} has room {written}");
        }
        guess.confidence = if is_sure { Confidence::High } else { Confidence::Medium };
        Some(guess)
    }

    fn by_name(&self, &Text { index, text, atoms, .. }: &Text) -> Option<RoomGuess> {
        let (rooms, run) = self.model.named_in(atoms)?;
        let name = joined(&atoms[run.clone()]);
        // A room may be called `Heizung`, and so may all points of the heating.
        if self.vocabulary.get(&name).is_some_and(|it| *it != Meaning::default()) || self.scheme.is_boilerplate(&name) {
            return None;
        }
        let (written, source) = (written(text, atoms, &run), TEXT_NAMES[index]);
        // `Office 7` need not be the model's one `Office`.
        let is_numbered = atoms.get(run.end).is_some_and(|next| next.is_number);
        Some(match rooms {
            [room] if !is_numbered => RoomGuess {
                room: Some(*room),
                confidence: Confidence::Medium,
                reason: format!("the {source} has the room's name, {written}"),
                named_by: Some((index, run)),
                ..RoomGuess::default()
            },
            _ => RoomGuess {
                reason: format!("{written} does not settle the room"),
                candidates: rooms.to_vec(),
                ..RoomGuess::default()
            },
        })
    }
}
