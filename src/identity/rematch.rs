//! Pairs things that have vanished with things that have appeared, where that is beyond doubt.

use std::collections::BTreeMap;

use glam::DVec3;
use roomtwin_core::geometry::{Bounds, BoxTree};

use super::known::{DeviceTraits, RoomTraits, Traits};

/// Rooms are in the same place if each has more than this share of its area in the other.
const SAME_PLACE: f64 = 0.5;
/// A room is a part of another if it has more than this share of its area in it.
const PART: f64 = 0.5;
/// A closet or a niche. A found room that gains or loses less than this share of its area is neither split nor merged.
const MINOR_PART: f64 = 0.2;
/// A device with no tag of its own may have moved by this many metres.
const DEVICE_DRIFT: f64 = 0.25;

/// Indices into the vanished and the appeared things.
#[derive(Debug, Default)]
pub struct Matches {
    pub sure: Vec<(usize, usize)>,
    pub doubts: Vec<Doubt>,
}

#[derive(Debug)]
pub struct Doubt {
    pub old: usize,
    pub new: Vec<usize>,
    pub cause: DoubtCause,
}

#[derive(Debug, thiserror::Error)]
pub enum DoubtCause {
    #[error("it seems to have been split")]
    Split,
    #[error("it seems to have been merged with another")]
    Merged,
    #[error("several fit equally well")]
    SeveralFit,
    #[error("its namesake is not in the same place")]
    Moved,
    #[error("what is in its place has another number")]
    Renumbered,
    #[error("what is in its place has another outline")]
    Reshaped,
}

/// How a vanished thing stands to one that has appeared.
#[derive(Clone, Copy)]
struct Link {
    old: usize,
    new: usize,
    /// The same by its number or tag.
    is_namesake: bool,
    /// One of the two was found between the walls.
    is_found: bool,
    /// How much of the old one lies in the new, and of the new one in the old. Nothing if one has no shape.
    shares: Option<[f64; 2]>,
}

pub fn rematch(old: &[&Traits], new: &[&Traits]) -> Matches {
    let mut by_old: Vec<Vec<Link>> = vec![Vec::new(); old.len()];
    let mut by_new: Vec<Vec<Link>> = vec![Vec::new(); new.len()];
    for link in candidates(old, new).into_iter().filter_map(|(from, to)| link(from, to, old[from], new[to])) {
        by_old[link.old].push(link);
        by_new[link.new].push(link);
    }
    let mut matches = Matches::default();
    let links = Links { by_old, by_new };
    for (index, own) in links.by_old.iter().enumerate().filter(|(_, own)| !own.is_empty()) {
        match links.judge(own) {
            Ok(link) => matches.sure.push((index, link.new)),
            Err(cause) => {
                matches.doubts.push(Doubt { old: index, new: own.iter().map(|link| link.new).collect(), cause })
            }
        }
    }
    matches
}

impl Link {
    fn is_plain(&self) -> bool {
        self.is_namesake && self.shares.is_none_or(|shares| shares.iter().all(|&share| share > SAME_PLACE))
    }
}

struct Links {
    by_old: Vec<Vec<Link>>,
    by_new: Vec<Vec<Link>>,
}

impl Links {
    /// The one link of a vanished thing that is beyond doubt, or the cause of the doubt.
    fn judge(&self, own: &[Link]) -> Result<Link, DoubtCause> {
        if self.parts(own, 1) > 1 {
            return Err(DoubtCause::Split);
        }
        let has_swallowed = |link: &Link| {
            link.shares.is_some_and(|[of_old, _]| of_old > PART) && self.parts(&self.by_new[link.new], 0) > 1
        };
        if own.iter().any(|link| has_swallowed(link) && !self.is_settled_otherwise(link)) {
            return Err(DoubtCause::Merged);
        }
        let plain = |links: &[Link]| links.iter().filter(|link| link.is_plain()).count();
        match own.iter().find(|link| link.is_plain()) {
            Some(&link) if plain(own) == 1 && plain(&self.by_new[link.new]) == 1 => Ok(link),
            Some(_) => Err(DoubtCause::SeveralFit),
            None if own.iter().any(|link| link.is_found) => Err(DoubtCause::Reshaped),
            None if own.iter().any(|link| link.is_namesake) => Err(DoubtCause::Moved),
            None => Err(DoubtCause::Renumbered),
        }
    }

    /// How many of the old (0) or new (1) rooms of these links lie mostly in the room at the other end.
    fn parts(&self, links: &[Link], side: usize) -> usize {
        let is_part = |link: &&Link| {
            link.shares.is_some_and(|shares| shares[side] > PART && !(link.is_found && shares[1 - side] < MINOR_PART))
        };
        links.iter().filter(is_part).filter(|link| !self.is_settled_otherwise(link)).count()
    }

    /// Rooms overlap in a faulty model. That is no split or merge if both have a plain match of their own.
    fn is_settled_otherwise(&self, link: &Link) -> bool {
        !link.is_plain()
            && [&self.by_old[link.old], &self.by_new[link.new]].iter().all(|links| links.iter().any(Link::is_plain))
    }
}

/// Pairs that are near each other or have the same name, found without trying all.
fn candidates(old: &[&Traits], new: &[&Traits]) -> Vec<(usize, usize)> {
    let mut namesakes: BTreeMap<_, [Vec<usize>; 2]> = BTreeMap::new();
    for (side, things) in [old, new].into_iter().enumerate() {
        for (index, traits) in things.iter().enumerate() {
            namesakes.entry(name(traits)).or_default()[side].push(index);
        }
    }
    let unique = namesakes.values().filter(|[old, new]| old.len() == 1 && new.len() == 1);
    let mut pairs: Vec<_> = unique.map(|[old, new]| (old[0], new[0])).collect();
    let tree = BoxTree::new(new.iter().map(|traits| bounds(traits).unwrap_or(Bounds::EMPTY)));
    for (from, region) in old.iter().enumerate().filter_map(|(from, traits)| Some((from, bounds(traits)?))) {
        pairs.extend(tree.within(&region).into_iter().map(|to| (from, to)));
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

fn name(traits: &Traits) -> [Option<&str>; 3] {
    match traits {
        Traits::Room(room) => [None, room.number.as_deref().or(room.long_name.as_deref()), room.storey.as_deref()],
        Traits::Device(device) => [Some(&device.class), device.name.as_deref(), device.tag.as_deref()],
    }
}

fn bounds(traits: &Traits) -> Option<Bounds> {
    match traits {
        Traits::Room(room) => room.footprint.as_ref().map(|footprint| footprint.bounds()),
        Traits::Device(device) => {
            device.centre.map(|centre| Bounds::of([centre]).grown(DVec3::splat(DEVICE_DRIFT / 2.0)))
        }
    }
}

fn link(from: usize, to: usize, old: &Traits, new: &Traits) -> Option<Link> {
    let (is_namesake, shares) = match (old, new) {
        _ if old.is_secondary() != new.is_secondary() => return None,
        (Traits::Room(old), Traits::Room(new)) => compare_rooms(old, new)?,
        (Traits::Device(old), Traits::Device(new)) => is_same_device(old, new).then_some((true, None))?,
        _ => return None,
    };
    Some(Link { old: from, new: to, is_namesake, is_found: old.is_found() || new.is_found(), shares })
}

/// The storey is told by height where there are shapes, since exports rename storeys too.
fn compare_rooms(old: &RoomTraits, new: &RoomTraits) -> Option<(bool, Option<[f64; 2]>)> {
    let is_namesake = old.number == new.number && (old.number.is_some() || old.long_name == new.long_name);
    let shares = old.footprint.as_ref().zip(new.footprint.as_ref()).map(|(old, new)| old.shares(new));
    let is_part = shares.is_some_and(|shares| shares.iter().any(|&share| share > PART));
    if old.is_found || new.is_found {
        // A made-up number says nothing, so the place alone counts.
        return is_part.then_some((true, shares));
    }
    (is_namesake || is_part).then_some((is_namesake, shares))
}

fn is_same_device(old: &DeviceTraits, new: &DeviceTraits) -> bool {
    let is_near = old.centre.zip(new.centre).is_none_or(|(old, new)| old.distance(new) <= DEVICE_DRIFT);
    let is_same_tag = old.tag.is_some() && old.tag == new.tag;
    old.class == new.class && (is_same_tag || is_near && old.name == new.name)
}
