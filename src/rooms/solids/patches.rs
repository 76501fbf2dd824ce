//! The patches of a band's plan with their owners, and how to give one away so that the rooms stay simple.

use glam::DVec2;
use roomtwin_core::geometry::plan::{Overlay, Shape};
use roomtwin_core::geometry::sides;
use roomtwin_core::geometry::tolerances::{STRAIGHT_ON, in_thousandths};

/// One patch's owner changes what is best for the next. A corner where two walls cross has four patches.
const ROUNDS: usize = 4;
/// A room that touches itself at a point is worse than one with the four corners of a further rectangle.
const CORNERS_PER_SELF_CONTACT: usize = 4;

/// Connected cells that have the same claimants.
#[derive(Clone, Default)]
pub struct Patch {
    pub claimants: Vec<usize>,
    pub owner: Option<usize>,
    pub upper_owner: Option<usize>,
    pub shape: Shape,
    /// The overlay's edges that have the patch on their left.
    border: Vec<usize>,
}

impl Patch {
    pub fn owners(&self) -> Option<(usize, Option<usize>)> {
        Some((self.owner?, self.upper_owner))
    }
}

pub struct Patches<'a> {
    overlay: &'a Overlay,
    pub of_cell: Vec<usize>,
    pub all: Vec<Patch>,
}

impl<'a> Patches<'a> {
    /// `claimants` are those of each cell.
    pub fn new(overlay: &'a Overlay, claimants: &[Vec<usize>]) -> Self {
        let (of_cell, count) = overlay.patches(claimants);
        let mut all = vec![Patch::default(); count];
        for (&patch, claimants) in of_cell.iter().zip(claimants) {
            all[patch].claimants.clone_from(claimants);
        }
        let labels: Vec<Option<usize>> = of_cell.iter().copied().map(Some).collect();
        for (patch, edges) in overlay.borders(&labels) {
            all[patch].shape.rings.push(edges.iter().map(|&edge| overlay.ends(edge).0).collect());
            all[patch].border.extend(edges);
        }
        Self { overlay, of_cell, all }
    }

    /// The sets of connected patches that have one owner. A patch is listed once for each of its cells.
    pub fn islands(&self) -> Vec<Vec<usize>> {
        let owners: Vec<Option<usize>> = self.of_cell.iter().map(|&patch| self.all[patch].owner).collect();
        let (island_of_cell, count) = self.overlay.patches(&owners);
        let mut islands = vec![Vec::new(); count];
        for (&island, &patch) in island_of_cell.iter().zip(&self.of_cell) {
            islands[island].push(patch);
        }
        islands
    }

    /// Gives each of these patches to the room beside it that leaves the fewest corners, then the shortest border.
    pub fn share_out(&mut self, patches: &[usize]) {
        for _ in 0..ROUNDS {
            for &patch in patches {
                let mut best = self.all[patch].claimants.first().copied();
                let mut least = (usize::MAX, u64::MAX);
                for candidate in self.candidates(patch) {
                    self.all[patch].owner = Some(candidate);
                    let cost = self.corners_and_length(patch);
                    if cost < least {
                        (best, least) = (Some(candidate), cost);
                    }
                }
                self.all[patch].owner = best;
            }
        }
    }

    /// The owners beside a patch. If some of them claim it, only those.
    fn candidates(&self, patch: usize) -> Vec<usize> {
        let Patch { border, claimants, .. } = &self.all[patch];
        let mut beside = Vec::new();
        for &edge in border {
            beside.extend(self.owner_right_of(edge));
        }
        beside.sort_unstable();
        beside.dedup();
        if beside.iter().any(|owner| claimants.contains(owner)) {
            beside.retain(|owner| claimants.contains(owner));
        }
        beside
    }

    fn owner_left_of(&self, edge: usize) -> Option<usize> {
        self.all[self.of_cell[self.overlay.cell(edge)]].owner
    }

    fn owner_right_of(&self, edge: usize) -> Option<usize> {
        self.owner_left_of(edge ^ 1)
    }

    /// The rooms' corners round a patch, and the millimetres of its border with others than its owner.
    fn corners_and_length(&self, patch: usize) -> (usize, u64) {
        let (mut corners, mut length) = (0, 0.0);
        for &edge in &self.all[patch].border {
            corners += self.corners_at_start_of(edge);
            if self.owner_right_of(edge) != self.all[patch].owner {
                let (from, to) = self.overlay.ends(edge);
                length += from.distance(to);
            }
        }
        (corners, in_thousandths(length))
    }

    fn corners_at_start_of(&self, edge: usize) -> usize {
        let borders: Vec<usize> =
            self.overlay.fan(edge).filter(|&edge| self.owner_left_of(edge) != self.owner_right_of(edge)).collect();
        let mut corners = 0;
        for (before, after) in sides(&borders) {
            let owner = self.owner_left_of(after);
            if owner.is_some() && self.direction(before).dot(self.direction(after)) > -STRAIGHT_ON {
                corners += 1;
            }
            let self_contacts = borders.iter().filter(|&&other| self.owner_left_of(other) == owner).count() - 1;
            corners += CORNERS_PER_SELF_CONTACT * self_contacts;
        }
        corners
    }

    fn direction(&self, edge: usize) -> DVec2 {
        let (from, to) = self.overlay.ends(edge);
        (to - from).normalize()
    }
}
