//! The holes in the plan of a level, each of which may be a room.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use roomtwin_core::geometry::Groups;
use roomtwin_core::geometry::plan::{OUTSIDE, Overlay, Shape, ring_area};
use roomtwin_core::geometry::tolerances::{FINEST_DETAIL, IN_LINE};

use super::barriers::Barriers;
use super::dimensions::{LARGEST_ALCOVE, LARGEST_COLUMN, LARGEST_CUBICLE, SMALLEST_CLOSET};
use super::gaps;
use super::section::is_at_least;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Filling {
    Solid,
    Weak,
    Doorway,
    OpenEnd,
    Free,
}

impl Filling {
    /// It stays closed if two of the holes beside it have this area.
    fn least_room(self) -> f64 {
        match self {
            Self::Doorway => LARGEST_CUBICLE,
            Self::OpenEnd => LARGEST_ALCOVE,
            _ => f64::INFINITY,
        }
    }
}

pub fn find(barriers: &Barriers) -> Vec<Shape> {
    let [solid, light, weak] =
        [&barriers.solid, &barriers.light, &barriers.weak].map(|all| Overlay::new(all, FINEST_DETAIL).covered_by(1));
    let gaps = gaps::find(&Shape::union([&solid, &light], FINEST_DETAIL), &barriers.columns);
    // Where they overlap, the first counts.
    let layers = [
        (&solid, Filling::Solid),
        (&light, Filling::Doorway),
        (&gaps.cracks, Filling::Solid),
        (&weak, Filling::Weak),
        (&gaps.doorways, Filling::Doorway),
        (&gaps.open_ends, Filling::OpenEnd),
    ];
    let overlay = Overlay::new(layers.map(|(shape, _)| shape), FINEST_DETAIL);
    let filling_of = |covers: &[u32]| covers.first().map_or(Filling::Free, |&shape| layers[shape as usize].1);
    let of_cells: Vec<Filling> = overlay.covers.iter().map(|covers| filling_of(covers)).collect();
    let (patches, count) = overlay.patches(&of_cells);
    let mut groups = joined(&overlay, &of_cells, &patches, count);

    let mut is_hole = vec![false; count];
    for (&patch, &filling) in patches.iter().zip(&of_cells) {
        is_hole[groups.of(patch)] |= filling == Filling::Free;
    }
    is_hole[groups.of(patches[OUTSIDE])] = false;
    let labels: Vec<_> = patches.iter().map(|&patch| Some(groups.of(patch)).filter(|&group| is_hole[group])).collect();
    overlay.shapes(&labels, count).into_par_iter().filter_map(tidied).collect()
}

/// Opens the weak barriers that have no outdoors behind them, and the doorways that would only cut off a corner.
fn joined(overlay: &Overlay, of_cells: &[Filling], patches: &[usize], count: usize) -> Groups {
    let mut areas = vec![0.0; count];
    let mut beside: BTreeMap<(Filling, usize), BTreeSet<usize>> = BTreeMap::new();
    for edge in overlay.edges() {
        let ((from, to), origin) = (overlay.ends(edge), overlay.vertices[0]);
        let (cell, other) = (overlay.cell(edge), overlay.cell(edge ^ 1));
        areas[patches[cell]] += (from - origin).perp_dot(to - origin) / 2.0;
        if !matches!(of_cells[cell], Filling::Solid | Filling::Free) && of_cells[other] == Filling::Free {
            beside.entry((of_cells[cell], patches[cell])).or_default().insert(patches[other]);
        }
    }
    let outside = patches[OUTSIDE];
    let mut groups = Groups::new(count);
    for ((filling, gap), sides) in beside {
        let mut sides: BTreeSet<usize> = sides.into_iter().map(|side| groups.of(side)).collect();
        let leads_out = sides.remove(&outside);
        let rooms = sides.iter().filter(|&&side| areas[side] >= filling.least_room()).count();
        if leads_out || rooms > 1 {
            continue;
        }
        let area: f64 = sides.iter().map(|&side| areas[side]).sum();
        for side in sides {
            groups.join(gap, side);
        }
        areas[groups.of(gap)] = area;
    }
    groups
}

/// Without columns and hairlines. None if it is too small for any room.
pub fn tidied(mut cell: Shape) -> Option<Shape> {
    cell.rings.retain(|ring| !(-LARGEST_COLUMN..=0.0).contains(&ring_area(ring)));
    if !is_at_least(&cell, SMALLEST_CLOSET) {
        return None;
    }
    Some(Shape::union([&cell], IN_LINE)).filter(|cell| !cell.is_empty())
}
