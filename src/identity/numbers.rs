//! Keeps the numbers of found rooms. They are made up by counting, so one new room would shift all that follow.

use std::collections::BTreeSet;

use super::Known;
use super::known::{Thing, Traits};

/// `ids` gives the earlier id of each thing that has one. A new room never gets the number of one that is gone.
pub fn keep(things: &mut [Thing], ids: &[Option<&str>], known: &Known) {
    let mut taken: BTreeSet<String> = known.things.values().filter_map(found_number).cloned().collect();
    let mut new = Vec::new();
    for (thing, id) in things.iter_mut().zip(ids) {
        let earlier = id.and_then(|id| found_number(known.things.get(id)?));
        let Traits::Room(room) = &mut thing.traits else { continue };
        let Some(number) = &mut room.number else { continue };
        if room.is_found
            && let Some(earlier) = earlier
        {
            earlier.clone_into(number);
            continue;
        }
        let was_free = taken.insert(number.clone());
        if room.is_found && !was_free {
            new.push(number);
        }
    }
    for number in new {
        let storey = number.trim_end_matches(|letter: char| letter.is_ascii_digit()).to_owned();
        for serial in 1.. {
            *number = format!("{storey}{serial:02}");
            if taken.insert(number.clone()) {
                break;
            }
        }
    }
}

fn found_number(thing: &Thing) -> Option<&String> {
    match &thing.traits {
        Traits::Room(room) if room.is_found => room.number.as_ref(),
        _ => None,
    }
}
