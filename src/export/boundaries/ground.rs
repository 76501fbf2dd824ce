//! The height of the ground round a building. Models seldom have their terrain, so the outer doors tell it.

use roomtwin_core::geometry::Bounds;
use roomtwin_core::twin::{Behind, OpeningKind, Twin};

/// m. Half a storey. A floor that is no higher above the ground stands on it, or on a plinth.
pub const NEAR_GROUND: f64 = 1.5;
/// m. A few steps. A door that is this near to a floor's height is on that floor.
pub const ON_FLOOR: f64 = 0.6;

/// Zero is the ground floor in most models. Otherwise it is the floor with an outer door that has the most area with
/// no room below it, which a balcony's floor has not. With no door either, it is the lowest floor.
pub fn height(twin: &Twin) -> f64 {
    let mut floors = Vec::new();
    for room in &twin.rooms {
        let Some(solid) = &room.solid else { continue };
        let mut exposed = 0.0;
        for (face, info) in solid.faces.iter().zip(&room.faces) {
            if info.behind == Behind::Outside {
                exposed += (-solid.area_vector(face).z).max(0.0);
            }
        }
        floors.push((solid.bounds().min.z, exposed));
    }
    floors.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut thresholds = Vec::new();
    for opening in twin.openings.iter().filter(|opening| opening.kind == OpeningKind::Door) {
        if let ([room], Some(rectangle)) = (&opening.rooms[..], opening.rectangle)
            && !twin.rooms[*room].looks.is_empty()
        {
            thresholds.push(Bounds::of(rectangle).min.z);
        }
    }
    let mut entered: Vec<f64> = floors.iter().map(|&(height, _)| height).collect();
    entered.dedup();
    if !thresholds.is_empty() {
        entered.retain(|floor| thresholds.iter().any(|threshold| (threshold - floor).abs() <= ON_FLOOR));
    }
    let nearest_zero = entered.iter().copied().min_by(|a, b| a.abs().total_cmp(&b.abs()));
    if let Some(height) = nearest_zero.filter(|height| height.abs() <= NEAR_GROUND) {
        return height;
    }
    let lowest = floors.first().map_or(0.0, |&(height, _)| height);
    if thresholds.is_empty() {
        return lowest;
    }
    let exposed_at = |level: &f64| -> f64 {
        floors.iter().filter(|(height, _)| (height - level).abs() <= ON_FLOOR).map(|(_, area)| area).sum()
    };
    entered.into_iter().rev().max_by(|a, b| exposed_at(a).total_cmp(&exposed_at(b))).unwrap_or(lowest)
}
