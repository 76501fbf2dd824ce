//! The height of the ground round a building. Models seldom have their terrain, so the outer doors tell it.

use roomtwin_core::geometry::Bounds;
use roomtwin_core::twin::{Behind, OpeningKind, Twin};

/// m. Half a storey. A floor that is no higher above the ground stands on it, or on a plinth.
pub const NEAR_GROUND: f64 = 1.5;
/// m. A few steps. A door that is this near to a floor's height is on that floor.
pub const ON_FLOOR: f64 = 0.6;

struct Floor {
    height: f64,
    /// The area that has no room below it.
    exposed: f64,
}

/// Zero is the ground floor in most models. Otherwise it is the floor with an outer door that has the most area with
/// no room below it, which a balcony's floor has not. With no door either, it is the lowest floor.
pub fn height(twin: &Twin) -> f64 {
    let floors = floors(twin);
    let thresholds = outer_thresholds(twin);
    let mut entered: Vec<f64> = floors.iter().map(|floor| floor.height).collect();
    entered.dedup();
    if !thresholds.is_empty() {
        entered.retain(|floor| thresholds.iter().any(|threshold| (threshold - floor).abs() <= ON_FLOOR));
    }
    let nearest_zero = entered.iter().copied().min_by(|a, b| a.abs().total_cmp(&b.abs()));
    if let Some(height) = nearest_zero
        && height.abs() <= NEAR_GROUND
    {
        return height;
    }
    let mut ground = floors.first().map_or(0.0, |floor| floor.height);
    if thresholds.is_empty() {
        return ground;
    }
    let mut most_exposed = f64::NEG_INFINITY;
    for height in entered {
        let mut exposed = 0.0;
        for floor in &floors {
            if (floor.height - height).abs() <= ON_FLOOR {
                exposed += floor.exposed;
            }
        }
        if exposed > most_exposed {
            most_exposed = exposed;
            ground = height;
        }
    }
    ground
}

/// One for each room, the lowest first.
fn floors(twin: &Twin) -> Vec<Floor> {
    let mut floors = Vec::new();
    for room in &twin.rooms {
        let Some(solid) = &room.solid else { continue };
        let mut exposed = 0.0;
        for (face, info) in solid.faces.iter().zip(&room.faces) {
            if info.behind == Behind::Outside {
                exposed += (-solid.area_vector(face).z).max(0.0);
            }
        }
        floors.push(Floor { height: solid.bounds().min.z, exposed });
    }
    floors.sort_by(|a, b| a.height.total_cmp(&b.height));
    floors
}

/// The heights at which the outer doors begin.
fn outer_thresholds(twin: &Twin) -> Vec<f64> {
    let mut thresholds = Vec::new();
    for opening in &twin.openings {
        if opening.kind == OpeningKind::Door
            && let ([room], Some(rectangle)) = (&opening.rooms[..], opening.rectangle)
            && !twin.rooms[*room].looks.is_empty()
        {
            thresholds.push(Bounds::of(rectangle).min.z);
        }
    }
    thresholds
}
