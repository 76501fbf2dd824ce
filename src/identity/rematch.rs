//! Pairs things that have vanished with things that have appeared, where that is beyond doubt.

use std::collections::BTreeMap;

use glam::DVec3;
use roomtwin_core::geometry::{Bounds, BoxTree};

use super::footprint::Footprint;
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
    for (from, to) in candidates(old, new) {
        if let Some(link) = link(from, to, old[from], new[to]) {
            by_old[from].push(link);
            by_new[to].push(link);
        }
    }
    let mut matches = Matches::default();
    let links = Links { by_old, by_new };
    for (index, own) in links.by_old.iter().enumerate() {
        if own.is_empty() {
            continue;
        }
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
    /// The same name in the same place.
    fn is_match(&self) -> bool {
        match self.shares {
            Some([of_old, of_new]) => self.is_namesake && of_old > SAME_PLACE && of_new > SAME_PLACE,
            None => self.is_namesake,
        }
    }

    fn is_old_part_of_new(&self) -> bool {
        self.shares.is_some_and(|[of_old, of_new]| self.is_part(of_old, of_new))
    }

    fn is_new_part_of_old(&self) -> bool {
        self.shares.is_some_and(|[of_old, of_new]| self.is_part(of_new, of_old))
    }

    fn is_part(&self, share_of_part: f64, share_of_whole: f64) -> bool {
        let is_minor = self.is_found && share_of_whole < MINOR_PART;
        share_of_part > PART && !is_minor
    }
}

struct Links {
    by_old: Vec<Vec<Link>>,
    by_new: Vec<Vec<Link>>,
}

impl Links {
    /// The one link of a vanished thing that is beyond doubt, or the cause of the doubt.
    fn judge(&self, own: &[Link]) -> Result<Link, DoubtCause> {
        if self.count_parts(own, Link::is_new_part_of_old) > 1 {
            return Err(DoubtCause::Split);
        }
        for link in own {
            if let Some([of_old, _]) = link.shares
                && of_old > PART
                && self.count_parts(&self.by_new[link.new], Link::is_old_part_of_new) > 1
                && !self.is_settled_otherwise(link)
            {
                return Err(DoubtCause::Merged);
            }
        }
        match own.iter().find(|link| link.is_match()) {
            Some(&link) if count_matches(own) == 1 && count_matches(&self.by_new[link.new]) == 1 => Ok(link),
            Some(_) => Err(DoubtCause::SeveralFit),
            None if own.iter().any(|link| link.is_found) => Err(DoubtCause::Reshaped),
            None if own.iter().any(|link| link.is_namesake) => Err(DoubtCause::Moved),
            None => Err(DoubtCause::Renumbered),
        }
    }

    fn count_parts(&self, links: &[Link], is_part: fn(&Link) -> bool) -> usize {
        links.iter().filter(|link| is_part(link) && !self.is_settled_otherwise(link)).count()
    }

    /// Rooms overlap in a faulty model. That is no split or merge if both have a match of their own.
    fn is_settled_otherwise(&self, link: &Link) -> bool {
        !link.is_match() && count_matches(&self.by_old[link.old]) > 0 && count_matches(&self.by_new[link.new]) > 0
    }
}

fn count_matches(links: &[Link]) -> usize {
    links.iter().filter(|link| link.is_match()).count()
}

/// Pairs that are near each other or have the same name, found without trying all.
fn candidates(old: &[&Traits], new: &[&Traits]) -> Vec<(usize, usize)> {
    let mut namesakes: BTreeMap<_, [Vec<usize>; 2]> = BTreeMap::new();
    for (side, things) in [old, new].into_iter().enumerate() {
        for (index, traits) in things.iter().enumerate() {
            namesakes.entry(name(traits)).or_default()[side].push(index);
        }
    }
    let mut pairs = Vec::new();
    for [old, new] in namesakes.values() {
        if let ([from], [to]) = (&old[..], &new[..]) {
            pairs.push((*from, *to));
        }
    }
    let tree = BoxTree::new(new.iter().map(|traits| bounds(traits).unwrap_or(Bounds::EMPTY)));
    for (from, traits) in old.iter().enumerate() {
        let Some(region) = bounds(traits) else { continue };
        for to in tree.within(&region) {
            pairs.push((from, to));
        }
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
        Traits::Room(room) => room.footprint.as_ref().map(Footprint::bounds),
        Traits::Device(device) => Some(Bounds::of([device.centre?]).grown(DVec3::splat(DEVICE_DRIFT / 2.0))),
    }
}

fn link(from: usize, to: usize, old: &Traits, new: &Traits) -> Option<Link> {
    let (is_namesake, shares) = match (old, new) {
        _ if old.is_secondary() != new.is_secondary() => return None,
        (Traits::Room(old), Traits::Room(new)) => compare_rooms(old, new)?,
        (Traits::Device(old), Traits::Device(new)) if is_same_device(old, new) => (true, None),
        _ => return None,
    };
    Some(Link { old: from, new: to, is_namesake, is_found: old.is_found() || new.is_found(), shares })
}

/// The storey is told by height where there are shapes, since exports rename storeys too.
fn compare_rooms(old: &RoomTraits, new: &RoomTraits) -> Option<(bool, Option<[f64; 2]>)> {
    let is_namesake = old.number == new.number && (old.number.is_some() || old.long_name == new.long_name);
    let shares = old.footprint.as_ref().zip(new.footprint.as_ref()).map(|(old, new)| old.shares(new));
    let is_part = shares.is_some_and(|[of_old, of_new]| of_old > PART || of_new > PART);
    if old.is_found || new.is_found {
        // A made-up number says nothing, so the place alone counts.
        return is_part.then_some((true, shares));
    }
    (is_namesake || is_part).then_some((is_namesake, shares))
}

fn is_same_device(old: &DeviceTraits, new: &DeviceTraits) -> bool {
    let is_near = old.centre.zip(new.centre).is_none_or(|(old, new)| old.distance(new) <= DEVICE_DRIFT);
    let is_same_tag = old.tag.is_some() && old.tag == new.tag;
    old.class == new.class && (is_same_tag || (is_near && old.name == new.name))
}
