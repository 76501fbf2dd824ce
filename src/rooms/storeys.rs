//! Gives a storey to the spaces that have none, or plainly the wrong one.

use super::body::Body;
use crate::model::{Model, Warning};

/// A floor is at a storey if it is this near to the storey's elevation.
const AT_STOREY: f64 = 0.6;
/// Split levels stay with their storey, so only a floor that is further off is wrong.
const OFF_STOREY: f64 = 2.0;

pub fn correct(model: &mut Model, bodies: &[Option<Body>]) {
    let floor = |space: usize| bodies[space].as_ref().map(|body| body.bounds.min.z);
    let storeys = &model.storeys;
    let off = |storey: usize, height: f64| storeys[storey].elevation.map(|elevation| height - elevation);
    // Where most rooms are off their storey, it is the elevations that are wrong.
    let offs = model.spaces.iter().enumerate().filter_map(|(at, space)| off(space.storey?, floor(at)?));
    let trusts_elevations = offs.map(|off| if off.abs() < OFF_STOREY { 1 } else { -1 }).sum::<i32>() >= 0;

    for (space, body) in model.spaces.iter_mut().zip(bodies) {
        let Some(body) = body else { continue };
        let (low, high) = (body.bounds.min.z, body.bounds.max.z);
        let building = space.storey.and_then(|storey| storeys[storey].building);
        let is_under = |&storey: &usize| {
            building.is_none_or(|_| storeys[storey].building == building)
                && off(storey, low).is_some_and(|off| off > -AT_STOREY)
        };
        let found = (0..storeys.len()).rfind(is_under);
        let Some(declared) = space.storey else {
            space.storey = found.or((!storeys.is_empty()).then_some(0));
            continue;
        };
        let is_off = |height: f64, way: f64| off(declared, height).is_some_and(|off| off * way > 0.0);
        let is_wrong =
            is_off(low - OFF_STOREY, 1.0) || (is_off(low + OFF_STOREY, -1.0) && is_off(high - AT_STOREY, -1.0));
        let is_at = |&storey: &usize| off(storey, low).is_some_and(|off| off < AT_STOREY);
        if let Some(found) = found.filter(is_at).filter(|_| is_wrong && trusts_elevations) {
            let (room, file) = (&space.identity, model.project.file_name(space.identity.file));
            let [said, real] = [declared, found].map(|storey| &storeys[storey].identity);
            let message = format!("{file}: room {room} is assigned to storey {said} but lies on {real}, which is used");
            model.warnings.push(Warning::new("wrong-storey", vec![room.id.clone()], message).at(body.middle()));
            space.storey = Some(found);
        }
    }
}
