//! The SPARQL functions over the ways through a building.

use oxigraph::model::{Literal, Term};
use roomtwin_spatial::Thing;

use crate::BuildingGraph;
use crate::memory::unmetered;
use crate::store::Key;

#[derive(Clone, Copy)]
pub enum RouteFunction {
    Distance,
    Route,
    Step,
    ExitDistance,
    NearestExit,
}

impl RouteFunction {
    pub fn signatures(self) -> &'static [&'static [&'static str]] {
        match self {
            Self::Distance | Self::Route => &[&["a", "b"]],
            Self::Step => &[&["a", "b", "room"]],
            Self::ExitDistance | Self::NearestExit => &[&["room"]],
        }
    }

    /// Unbound unless all arguments are rooms or doors of the building, with a way between them.
    pub fn call(self, building: &BuildingGraph, arguments: &[Term]) -> Option<Term> {
        let things: Vec<Thing> = arguments.iter().map(|term| building.thing(Key::of(term))).collect::<Option<_>>()?;
        // The network, and the searches that it keeps, outlive the query.
        let routes = unmetered(|| building.routes())?;

        Some(match (self, &things[..]) {
            (Self::ExitDistance, &[room]) => metres(routes.nearest_exit(room)?.1),
            (Self::NearestExit, &[room]) => {
                building.entry(Thing::Element(routes.nearest_exit(room)?.0)).term().into_owned()
            }
            (Self::Distance, &[a, b]) => metres(unmetered(|| routes.distance(a, b))?),
            (Self::Route, &[a, b]) => {
                let text = unmetered(|| {
                    let names: Vec<&str> = routes.rooms_between(a, b)?.iter().map(|&room| routes.name(room)).collect();
                    Some(names.join(" > "))
                })?;
                let term = Literal::from(text.as_str()).into();
                // What was not counted must not be credited.
                unmetered(|| drop(text));
                term
            }
            (Self::Step, &[a, b, Thing::Room(room)]) => {
                let step = unmetered(|| routes.rooms_between(a, b)?.iter().position(|&other| other == room))?;
                Literal::from(step as i64 + 1).into()
            }
            _ => return None,
        })
    }
}

/// To the centimetre, since a walk is not known more exactly.
fn metres(length: f64) -> Term {
    Literal::from((length * 100.0).round() / 100.0).into()
}
