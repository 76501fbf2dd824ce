//! Which room one point's texts name. A wrong room is worse than none.

use std::ops::Range;

use super::atoms::{Atom, joined};
use super::model_rooms::ModelRooms;
use super::scheme::{Mention, Scheme};
use super::vocabulary::Meaning;
use super::{Confidence, Vocabulary};

const TEXT_NAMES: [&str; 3] = ["name", "description", "group"];
/// With fewer different numbers, a slot says little about the scheme.
const ENOUGH_NUMBERS: usize = 5;

#[derive(Clone, Default)]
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

pub struct RoomFinder<'a> {
    pub model: &'a ModelRooms,
    pub scheme: &'a Scheme<'a>,
    pub vocabulary: &'a Vocabulary,
}

impl RoomFinder<'_> {
    /// `texts` and `atoms` are those of the name, the description and the group.
    pub fn guess(&self, texts: &[String; 3], atoms: &[Vec<Atom>; 3], has_equipment: bool) -> RoomGuess {
        let mentions = atoms.each_ref().map(|atoms| self.scheme.mentions(atoms));
        let device = self.model.device_in(&atoms[0]);
        let by_number = |is_marked| {
            (0..3).find_map(|text| self.by_number(text, &texts[text], &atoms[text], &mentions[text], is_marked))
        };
        let by_device = || {
            let ((name, room), run) = device.clone()?;
            // A box hangs in the corridor's ceiling as often as in the room that it serves.
            let room = room.filter(|_| !has_equipment)?;
            let reason = format!("the model has the device {name} there");
            Some(RoomGuess {
                room: Some(room),
                confidence: Confidence::High,
                reason,
                named_by: Some((0, run)),
                ..RoomGuess::default()
            })
        };
        let named = (0..3).find_map(|text| self.by_name(text, &texts[text], &atoms[text]));
        // In the name `Meeting Room 12`, 12 is not the room's number.
        let has_digits = |guess: &RoomGuess| {
            guess.named_by.clone().is_some_and(|(text, run)| atoms[text][run].iter().any(|atom| atom.is_number))
        };
        let sure = named.clone().filter(has_digits).or_else(|| by_number(true)).or_else(by_device);
        let mut guess = sure.or_else(|| by_number(false)).or(named).unwrap_or_default();
        if guess.room.is_none() && !guess.is_contested {
            guess.candidates.extend(mentions.iter().flatten().filter(|it| !it.is_excluded).flat_map(|it| &it.rooms));
            guess.candidates.extend(device.as_ref().and_then(|((_, room), _)| *room));
        }
        if guess.reason.is_empty() {
            let reason =
                if guess.candidates.is_empty() { "no room is named" } else { "a room's number may be there by chance" };
            guess.reason = reason.to_owned();
        }
        guess.device = device.map(|((name, _), _)| name.clone());
        guess
    }

    fn by_number(
        &self,
        index: usize,
        text: &str,
        atoms: &[Atom],
        mentions: &[Mention],
        is_marked: bool,
    ) -> Option<RoomGuess> {
        let is_room = |mention: &&Mention| match is_marked {
            true => mention.is_marked,
            false => !mention.rooms.is_empty() && self.scheme.room_slot(mention, atoms).is_some(),
        };
        let mut named: Vec<&Mention> = mentions.iter().filter(is_room).collect();
        // In `Boiler room 2` the number is none of a room.
        named.retain(|it| !it.rooms.is_empty() || atoms[it.atoms.clone()].iter().any(|atom| atom.text.len() > 1));
        let first = *named.first()?;
        // `Rooms 101/102` has two, though only the first is marked.
        let is_second = |it: &&Mention| it.atoms.start == first.atoms.end && atoms[it.atoms.start].text.len() > 2;
        let mut rooms: Vec<usize> =
            named.into_iter().chain(mentions.iter().filter(is_second)).flat_map(|it| it.rooms.clone()).collect();
        rooms.sort_unstable();
        rooms.dedup();
        let (written, source) = (written(text, atoms, &first.atoms), TEXT_NAMES[index]);
        let named_by = Some((index, first.atoms.clone()));
        let [room] = rooms[..] else {
            let reason = match rooms.len() {
                0 => format!("the model lacks the room that the {source} gives as {written}"),
                _ => format!("the {source} fits several rooms"),
            };
            let near = self.model.numbers_with(&atoms[first.atoms.start].text).iter().map(|number| number.room);
            let candidates = if rooms.is_empty() { near.collect() } else { rooms };
            return Some(RoomGuess { reason, candidates, named_by, is_contested: true, ..RoomGuess::default() });
        };
        let (confidence, reason) = match self.scheme.room_slot(first, atoms).filter(|_| !is_marked) {
            None => (Confidence::High, format!("the {source} has room {written}")),
            Some((rooms, all)) => (
                if rooms >= ENOUGH_NUMBERS { Confidence::High } else { Confidence::Medium },
                format!("the {source} has {written} where {rooms} of {all} numbers are rooms"),
            ),
        };
        // Boxes may be numbered on their own, in the same style as rooms.
        let is_box = self.vocabulary.get(&first.slot.0).is_some_and(|meaning| meaning.equipment.is_some());
        let confidence = if first.is_approximate || is_box { Confidence::Medium } else { confidence };
        Some(RoomGuess { room: Some(room), confidence, reason, named_by, ..RoomGuess::default() })
    }

    fn by_name(&self, index: usize, text: &str, atoms: &[Atom]) -> Option<RoomGuess> {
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

pub fn written<'a>(text: &'a str, atoms: &[Atom], run: &Range<usize>) -> &'a str {
    &text[atoms[run.start].span.start..atoms[run.end - 1].span.end]
}
