//! Divides a band's plan among the rooms that claim it.

use glam::DVec2;

use super::smooth::smoothed_shapes;
use crate::geometry::plan::{OUTSIDE, Overlay, Shape};
use crate::rooms::dimensions::{FINEST_DETAIL, NARROWEST_SHAFT};

/// What one room asks for.
pub struct Claim<'a> {
    /// The room as modelled, which it keeps unless a room of lower rank is modelled there too.
    pub core: &'a Shape,
    /// The core with its share of the walls.
    pub grown: &'a Shape,
    /// What it takes only if no other room's grown outline covers it.
    pub spare: Shape,
    pub rank: (bool, u64),
}

/// A part of the plan, and the index of the claim that gets it.
pub struct Lot {
    pub shape: Shape,
    pub owner: usize,
    /// A second room that is modelled there, and takes what the owner leaves above itself.
    pub heir: Option<usize>,
}

/// Lots do not overlap, and leave no narrow holes. Claims that copy lots have their curves thinned out already.
pub fn settle(claims: &[Claim], are_copies: bool) -> Vec<Lot> {
    let shapes = claims.iter().map(|claim| claim.grown).chain(claims.iter().map(|claim| &claim.spare));
    let overlay = Overlay::new(shapes, FINEST_DETAIL);
    let claimants = |covers: &[u32]| {
        let (firm, spare) = covers.split_at(covers.partition_point(|&shape| (shape as usize) < claims.len()));
        if firm.is_empty() { spare } else { firm }
            .iter()
            .map(|&shape| shape as usize % claims.len())
            .collect::<Vec<_>>()
    };
    let claimants: Vec<Vec<usize>> = overlay.covers.iter().map(|covers| claimants(covers)).collect();
    let mut plan = Plan::new(&overlay, &claimants);
    let mut heirs = vec![None; plan.patches.len()];
    let mut open = Vec::new();
    for (at, patch) in plan.patches.iter_mut().enumerate().skip(OUTSIDE + 1) {
        match patch.claimants[..] {
            [] if patch.shape.mean_width() < NARROWEST_SHAFT * 0.8 => open.push(at),
            [] => {}
            [only] => patch.owner = Some(only),
            _ => match modelled_in(patch, claims)[..] {
                [] => open.push(at),
                [first, ref rest @ ..] => (patch.owner, heirs[at]) = (Some(first), rest.first().copied()),
            },
        }
    }
    plan.share_out(&open);
    let strays = plan.strays(claims);
    strays.iter().for_each(|&at| (plan.patches[at].owner, plan.patches[at].claimants) = (None, Vec::new()));
    plan.share_out(&strays);

    let holders = |&patch: &usize| Some((plan.patches[patch].owner?, heirs[patch]));
    let mut kinds: Vec<(usize, Option<usize>)> = plan.patch_of_cell.iter().filter_map(holders).collect();
    kinds.sort_unstable();
    kinds.dedup();
    let labels: Vec<Option<usize>> =
        plan.patch_of_cell.iter().map(|patch| kinds.binary_search(&holders(patch)?).ok()).collect();
    let shapes = if are_copies { Overlay::shapes } else { smoothed_shapes };
    shapes(&overlay, &labels, kinds.len())
        .into_iter()
        .zip(kinds)
        .map(|(shape, (owner, heir))| Lot { shape, owner, heir })
        .collect()
}

/// The claimants that are modelled in most of a patch, by rank; or else the one that is modelled in more of it than any other.
fn modelled_in(patch: &Patch, claims: &[Claim]) -> Vec<usize> {
    let (bounds, area) = (patch.shape.bounds(), patch.shape.area());
    let shared =
        |&claim: &usize| (claim, claims[claim].core.cropped(bounds).intersection(&patch.shape, FINEST_DETAIL).area());
    let mut shares: Vec<(usize, f64)> =
        patch.claimants.iter().map(shared).filter(|share| share.1 > (area * 0.05).min(0.005)).collect();
    shares.sort_by(|a, b| b.1.total_cmp(&a.1));
    shares.truncate(shares.iter().filter(|share| share.1 > area / 2.0).count().max(1));
    shares.sort_by_key(|&(claim, _)| (claims[claim].rank, claim));
    shares.into_iter().map(|(claim, _)| claim).collect()
}

/// Connected cells that have the same claimants.
struct Patch {
    claimants: Vec<usize>,
    owner: Option<usize>,
    shape: Shape,
    border: Vec<usize>,
}

struct Plan<'a> {
    overlay: &'a Overlay,
    patch_of_cell: Vec<usize>,
    patches: Vec<Patch>,
}

impl<'a> Plan<'a> {
    fn new(overlay: &'a Overlay, claimants: &[Vec<usize>]) -> Self {
        let (patch_of_cell, count) = overlay.patches(claimants);
        let empty = |_| Patch { claimants: Vec::new(), owner: None, shape: Shape::default(), border: Vec::new() };
        let mut patches: Vec<Patch> = (0..count).map(empty).collect();
        patch_of_cell
            .iter()
            .zip(claimants)
            .for_each(|(&patch, claimants)| patches[patch].claimants.clone_from(claimants));
        for (patch, edges) in overlay.borders(&patch_of_cell.iter().copied().map(Some).collect::<Vec<_>>()) {
            patches[patch].shape.rings.push(edges.iter().map(|&edge| overlay.ends(edge).0).collect());
            patches[patch].border.extend(edges);
        }
        Self { overlay, patch_of_cell, patches }
    }

    fn owner_left_of(&self, edge: usize) -> Option<usize> {
        self.patches[self.patch_of_cell[self.overlay.cell(edge)]].owner
    }

    /// Gives each open patch to the room beside it that leaves the fewest corners, then the shortest border.
    fn share_out(&mut self, open: &[usize]) {
        const ROUNDS: usize = 4;
        for &at in open.iter().cycle().take(ROUNDS * open.len()) {
            let beside = self.patches[at].border.iter().filter_map(|&edge| self.owner_left_of(edge ^ 1));
            let mut options: Vec<usize> = beside.collect();
            options.sort_unstable();
            options.dedup();
            if options.iter().any(|option| self.patches[at].claimants.contains(option)) {
                options.retain(|option| self.patches[at].claimants.contains(option));
            }
            let best = options.into_iter().min_by_key(|&option| {
                self.patches[at].owner = Some(option);
                self.roughness(at)
            });
            self.patches[at].owner = best.or(self.patches[at].claimants.first().copied());
        }
    }

    fn roughness(&self, patch: usize) -> (usize, i64) {
        let Patch { border, owner, .. } = &self.patches[patch];
        let apart =
            border.iter().filter(|&&edge| self.owner_left_of(edge ^ 1) != *owner).map(|&edge| self.overlay.ends(edge));
        let length: f64 = apart.map(|(from, to)| from.distance(to)).sum();
        (border.iter().map(|&edge| self.corners_at(edge)).sum(), (length * 1e3).round() as i64)
    }

    /// How many corners rooms have where an edge starts. A room that touches itself there counts heavily.
    fn corners_at(&self, edge: usize) -> usize {
        let direction = |edge: usize| -> DVec2 {
            let (from, to) = self.overlay.ends(edge);
            (to - from).normalize()
        };
        let borders: Vec<usize> =
            self.overlay.fan(edge).filter(|&edge| self.owner_left_of(edge) != self.owner_left_of(edge ^ 1)).collect();
        let cost = |(before, edge): (usize, usize)| {
            let owner = self.owner_left_of(edge);
            let pinches = borders.iter().filter(|&&other| self.owner_left_of(other) == owner).count() - 1;
            usize::from(owner.is_some() && direction(before).dot(direction(edge)) > -0.9999) + 4 * pinches
        };
        crate::geometry::sides(&borders).map(cost).sum()
    }

    /// The patches that another room has cut off from their owner's core.
    fn strays(&self, claims: &[Claim]) -> Vec<usize> {
        let owners: Vec<Option<usize>> = self.patch_of_cell.iter().map(|&patch| self.patches[patch].owner).collect();
        let (island_of_cell, count) = self.overlay.patches(&owners);
        let mut islands = vec![Vec::new(); count];
        island_of_cell.iter().zip(&self.patch_of_cell).for_each(|(&island, &patch)| islands[island].push(patch));
        let is_rooted = |&at: &usize| {
            let Patch { owner, shape, .. } = &self.patches[at];
            let is_wide = shape.area() > 0.2 && shape.mean_width() > NARROWEST_SHAFT * 0.8;
            is_wide || owner.is_none_or(|owner| claims[owner].core.contains(shape.inner_point()))
        };
        islands.into_iter().filter(|island| !island.iter().any(is_rooted)).flatten().collect()
    }
}
