//! Divides a band's plan among the rooms that claim it.
//!
//! A patch that one room claims is that room's. One that several claim goes to the room that is modelled there. The
//! rest of those, and narrow holes, go where they leave the fewest corners.

use roomtwin_core::geometry::plan::{OUTSIDE, Overlay, Shape};
use roomtwin_core::geometry::tolerances::{FINEST_DETAIL, SLIVER_AREA};

use super::patches::{Patch, Patches};
use super::section::Rank;
use super::smooth::smoothed_shapes;
use crate::dimensions::{LEAST_ROOM_PIECE, NARROWEST_SHAFT_MEAN_WIDTH};

/// In a patch that is itself little more than a sliver, a room must be modelled in this share of it.
const LEAST_MODELLED_SHARE: f64 = 0.05;

/// What one room asks for.
pub struct Claim<'a> {
    /// The room as modelled, which it keeps unless a room of lower rank is modelled there too.
    pub modelled: &'a Shape,
    /// The same with its share of the walls.
    pub grown: &'a Shape,
    /// What it takes only if no other room's grown outline covers it.
    pub spare: Shape,
    pub rank: Rank,
}

/// A part of the plan, and the index of the claim that gets it.
#[derive(Clone)]
pub struct Share {
    pub shape: Shape,
    pub owner: usize,
    /// A second room that is modelled there, and takes what the owner leaves above itself.
    pub upper_owner: Option<usize>,
}

/// Shares do not overlap, and leave no narrow holes. Claims that copy shares have their curves thinned out already.
pub fn divide(claims: &[Claim], are_copies: bool) -> Vec<Share> {
    let shapes = claims.iter().map(|claim| claim.grown).chain(claims.iter().map(|claim| &claim.spare));
    let overlay = Overlay::new(shapes, FINEST_DETAIL);
    let claimants: Vec<Vec<usize>> = overlay.covers.iter().map(|covers| claimants(covers, claims.len())).collect();
    let mut patches = Patches::new(&overlay, &claimants);

    let undecided = give_clear_patches(&mut patches.all, claims);
    patches.share_out(&undecided);
    let cut_off = cut_off_patches(&patches, claims);
    for &index in &cut_off {
        patches.all[index].owner = None;
        patches.all[index].claimants.clear();
    }
    patches.share_out(&cut_off);

    // Cells with the same two owners make one share.
    let owners_of_cells: Vec<_> = patches.of_cell.iter().map(|&patch| patches.all[patch].owners()).collect();
    let mut owners: Vec<(usize, Option<usize>)> = owners_of_cells.iter().flatten().copied().collect();
    owners.sort_unstable();
    owners.dedup();
    let labels: Vec<Option<usize>> = owners_of_cells.iter().map(|&own| owners.binary_search(&own?).ok()).collect();
    let shapes = if are_copies {
        overlay.shapes(&labels, owners.len())
    } else {
        smoothed_shapes(&overlay, &labels, owners.len())
    };
    let mut shares = Vec::new();
    for (shape, (owner, upper_owner)) in shapes.into_iter().zip(owners) {
        shares.push(Share { shape, owner, upper_owner });
    }
    shares
}

/// The claims on a cell. The overlay has all grown outlines first, and then all spare ones.
fn claimants(covers: &[u32], claims: usize) -> Vec<usize> {
    let (grown, spare) = covers.split_at(covers.partition_point(|&shape| (shape as usize) < claims));
    let shapes = if grown.is_empty() { spare } else { grown };
    shapes.iter().map(|&shape| shape as usize % claims).collect()
}

/// Returns the patches that must get an owner, and have no clear one.
fn give_clear_patches(patches: &mut [Patch], claims: &[Claim]) -> Vec<usize> {
    let mut undecided = Vec::new();
    for (index, patch) in patches.iter_mut().enumerate().skip(OUTSIDE + 1) {
        match patch.claimants[..] {
            [] if patch.shape.mean_width() < NARROWEST_SHAFT_MEAN_WIDTH => undecided.push(index),
            [] => {}
            [only] => patch.owner = Some(only),
            _ => {
                let modelled = modelled_in(patch, claims);
                patch.owner = modelled.first().copied();
                patch.upper_owner = modelled.get(1).copied();
                if modelled.is_empty() {
                    undecided.push(index);
                }
            }
        }
    }
    undecided
}

/// The claimants that are modelled in most of a patch, by rank; or else the one that is modelled in more of it than any other.
fn modelled_in(patch: &Patch, claims: &[Claim]) -> Vec<usize> {
    let (bounds, patch_area) = (patch.shape.bounds(), patch.shape.area());
    let mut areas = Vec::new();
    for &claim in &patch.claimants {
        let area = claims[claim].modelled.cropped(bounds).intersection(&patch.shape, FINEST_DETAIL).area();
        if area > (patch_area * LEAST_MODELLED_SHARE).min(SLIVER_AREA) {
            areas.push((claim, area));
        }
    }
    areas.sort_by(|a, b| b.1.total_cmp(&a.1));

    let mut modelled = Vec::new();
    for (claim, area) in areas {
        if modelled.is_empty() || area > patch_area / 2.0 {
            modelled.push(claim);
        }
    }
    modelled.sort_by_key(|&claim| (claims[claim].rank, claim));
    modelled
}

/// The small patches that another room has cut off from where their owner is modelled.
fn cut_off_patches(patches: &Patches, claims: &[Claim]) -> Vec<usize> {
    let mut cut_off = Vec::new();
    for island in patches.islands() {
        if !island.iter().any(|&index| can_stand_alone(&patches.all[index], claims)) {
            cut_off.extend(island);
        }
    }
    cut_off
}

fn can_stand_alone(Patch { owner, shape, .. }: &Patch, claims: &[Claim]) -> bool {
    let Some(owner) = *owner else { return true };
    let is_wide = shape.area() > LEAST_ROOM_PIECE && shape.mean_width() > NARROWEST_SHAFT_MEAN_WIDTH;
    is_wide || claims[owner].modelled.contains(shape.inner_point())
}
