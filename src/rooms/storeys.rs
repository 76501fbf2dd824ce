//! Gives a storey to the spaces that have none, or plainly the wrong one.

use roomtwin_core::geometry::Bounds;
use roomtwin_core::model::{Model, Storey, Warning};

use crate::dimensions::{AT_STOREY, OFF_STOREY};
use crate::net_space::NetSpace;

pub fn correct(model: &mut Model, net_spaces: &[Option<NetSpace>]) {
    let trusts_elevations = are_elevations_plausible(model, net_spaces);
    let storeys = &model.storeys;
    for (space, net_space) in model.spaces.iter_mut().zip(net_spaces) {
        let Some(net_space) = net_space else { continue };
        let floor = net_space.bounds.min.z;
        let Some(declared) = space.storey else {
            if !storeys.is_empty() {
                space.storey = Some(storey_under(storeys, None, floor).unwrap_or(0));
            }
            continue;
        };
        if !trusts_elevations || !is_far_from(&storeys[declared], net_space.bounds) {
            continue;
        }
        let Some(found) = storey_under(storeys, storeys[declared].building, floor) else { continue };
        if storeys[found].elevation.is_some_and(|elevation| floor - elevation < AT_STOREY) {
            let (room, file) = (&space.identity, model.project.file_name(space.identity.file));
            let (said, real) = (&storeys[declared].identity, &storeys[found].identity);
            let message = format!("{file}: room {room} is assigned to storey {said} but lies on {real}, which is used");
            model.warnings.push(Warning::new("wrong-storey", vec![room.id.clone()], message).at(net_space.middle()));
            space.storey = Some(found);
        }
    }
}

/// Where most rooms are off their storey, it is the elevations that are wrong.
fn are_elevations_plausible(model: &Model, net_spaces: &[Option<NetSpace>]) -> bool {
    let (mut near, mut off) = (0, 0);
    for (space, net_space) in model.spaces.iter().zip(net_spaces) {
        let (Some(storey), Some(net_space)) = (space.storey, net_space) else { continue };
        let Some(elevation) = model.storeys[storey].elevation else { continue };
        if (net_space.bounds.min.z - elevation).abs() < OFF_STOREY {
            near += 1;
        } else {
            off += 1;
        }
    }
    near >= off
}

/// The highest storey at or below a floor, in one building or in any.
fn storey_under(storeys: &[Storey], building: Option<usize>, floor: f64) -> Option<usize> {
    storeys.iter().rposition(|storey| {
        let is_in_building = building.is_none() || storey.building == building;
        is_in_building && storey.elevation.is_some_and(|elevation| floor - elevation > -AT_STOREY)
    })
}

/// A space that begins far below a storey may still reach up to it, as a stairwell does.
fn is_far_from(storey: &Storey, Bounds { min, max }: Bounds) -> bool {
    let Some(elevation) = storey.elevation else { return false };
    let is_far_above = min.z - OFF_STOREY > elevation;
    let is_far_below = min.z + OFF_STOREY < elevation && max.z - AT_STOREY < elevation;
    is_far_above || is_far_below
}
