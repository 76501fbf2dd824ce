//! The functions that we add to SPARQL.

use std::sync::Arc;

use glam::DVec3;
use oxigraph::model::{Literal, NamedNode, NamedNodeRef, Term};
use roomtwin_core::statistic::Statistic;
use roomtwin_spatial::{Direction, SpatialIndex, Thing, Topology};
use spareval::QueryEvaluator;

use super::budget::{Budget, stop};
use super::history::{History, HistoryFunction};
use super::routes::RouteFunction;
use super::{QueryError, number};
use crate::BuildingGraph;
use crate::dataset::{Buildings, Overlay};
use crate::memory::unmetered;
use crate::store::{Key, tidy};
use crate::vocab::{in_namespace, internal, rt};

/// A search cannot be interrupted, and `REPLACE` multiplies these two lengths.
const MAX_SEARCHED_BYTES: usize = 64 << 10;
const MAX_REPLACEMENT_BYTES: usize = 1 << 10;

pub struct Environment {
    pub buildings: Arc<Buildings>,
    pub overlay: Arc<Overlay>,
    pub history: Option<Arc<dyn History>>,
    pub budget: Budget,
}

#[derive(Clone, Copy)]
pub enum Function {
    Volume,
    Measure(fn(&SpatialIndex, Thing, Thing) -> Option<f64>),
    Range(fn(&SpatialIndex, Thing, Thing, f64) -> Option<bool>),
    Topology(Topology),
    Direction(Direction),
    RoomAt,
    Route(RouteFunction),
    History(HistoryFunction),
}

/// By their names in the `rt:` namespace.
pub const FUNCTIONS: [(&str, Function); 35] = [
    ("distance", Function::Measure(SpatialIndex::distance)),
    ("closerThan", Function::Range(SpatialIndex::closer_than)),
    ("fartherThan", Function::Range(SpatialIndex::farther_than)),
    ("disjoint", Function::Topology(Topology::Disjoint)),
    ("touches", Function::Topology(Topology::Touches)),
    ("overlaps", Function::Topology(Topology::Overlaps)),
    ("contains", Function::Topology(Topology::Contains)),
    ("within", Function::Topology(Topology::Within)),
    ("equals", Function::Topology(Topology::Equals)),
    ("above", Function::Direction(Direction::Above)),
    ("below", Function::Direction(Direction::Below)),
    ("northOf", Function::Direction(Direction::North)),
    ("southOf", Function::Direction(Direction::South)),
    ("eastOf", Function::Direction(Direction::East)),
    ("westOf", Function::Direction(Direction::West)),
    ("volume", Function::Volume),
    ("unionVolume", Function::Measure(SpatialIndex::union_volume)),
    ("intersectionVolume", Function::Measure(SpatialIndex::intersection_volume)),
    ("differenceVolume", Function::Measure(SpatialIndex::difference_volume)),
    ("roomAt", Function::RoomAt),
    ("walkingDistance", Function::Route(RouteFunction::Distance)),
    ("route", Function::Route(RouteFunction::Route)),
    ("routeStep", Function::Route(RouteFunction::Step)),
    ("exitDistance", Function::Route(RouteFunction::ExitDistance)),
    ("nearestExit", Function::Route(RouteFunction::NearestExit)),
    ("mean", Function::History(HistoryFunction::Plain(Statistic::Mean))),
    ("minimum", Function::History(HistoryFunction::Plain(Statistic::Minimum))),
    ("maximum", Function::History(HistoryFunction::Plain(Statistic::Maximum))),
    ("count", Function::History(HistoryFunction::Plain(Statistic::Count))),
    ("timeWeightedMean", Function::History(HistoryFunction::Plain(Statistic::TimeWeightedMean))),
    ("coverage", Function::History(HistoryFunction::Plain(Statistic::Coverage))),
    ("consumption", Function::History(HistoryFunction::Plain(Statistic::Consumption))),
    ("timeAbove", Function::History(HistoryFunction::WithLimit(Statistic::TimeAbove))),
    ("timeBelow", Function::History(HistoryFunction::WithLimit(Statistic::TimeBelow))),
    ("valueAt", Function::History(HistoryFunction::ValueAt)),
];

pub fn function_iris() -> impl Iterator<Item = NamedNode> {
    FUNCTIONS.iter().map(|(name, _)| in_namespace(rt::NAMESPACE, name))
}

impl Function {
    pub fn named(iri: NamedNodeRef<'_>) -> Option<Self> {
        let name = iri.as_str().strip_prefix(rt::NAMESPACE)?;
        FUNCTIONS.iter().find(|(known, _)| *known == name).map(|&(_, function)| function)
    }

    /// Each list of parameters that it takes.
    pub fn signatures(self) -> &'static [&'static [&'static str]] {
        match self {
            Self::Volume => &[&["a"]],
            Self::Measure(_) | Self::Topology(_) | Self::Direction(_) => &[&["a", "b"]],
            Self::Range(_) => &[&["a", "b", "metres"]],
            Self::RoomAt => &[&["building", "x", "y", "z"]],
            Self::Route(function) => function.signatures(),
            Self::History(function) => function.signatures(),
        }
    }

    fn call(self, environment: &Environment, arguments: &[Term]) -> Option<Term> {
        let buildings = &*environment.buildings;
        let measure = |measure: f64| Literal::from(tidy(measure));
        let literal = match (self, arguments) {
            (Self::History(function), _) => {
                return function.call(&environment.overlay, environment.history.as_deref(), arguments);
            }
            (Self::Route(function), [first, ..]) => return function.call(building_of(buildings, first)?, arguments),
            (Self::RoomAt, [building, x, y, z]) => {
                return room_at(buildings, building, DVec3::new(number(x)?, number(y)?, number(z)?));
            }
            (Self::Volume, [a]) => measure(with_pair(buildings, a, a, |shapes, a, _| shapes.volume(a))?),
            (Self::Measure(of), [a, b]) => measure(with_pair(buildings, a, b, of)?),
            (Self::Range(test), [a, b, metres]) => {
                let metres = number(metres)?;
                with_pair(buildings, a, b, |shapes, a, b| test(shapes, a, b, metres))?.into()
            }
            (Self::Topology(wanted), [a, b]) => (with_pair(buildings, a, b, SpatialIndex::topology)? == wanted).into(),
            (Self::Direction(way), [a, b]) => with_pair(buildings, a, b, |shapes, a, b| shapes.lies(a, way, b))?.into(),
            _ => return None,
        };
        Some(literal.into())
    }
}

/// An evaluator with the functions that a query calls, and those that the guard and the planner add to it.
pub fn evaluator(environment: Environment, called: Vec<(NamedNode, Function)>) -> QueryEvaluator {
    let budget = environment.budget.clone();
    let mut evaluator = QueryEvaluator::new().with_custom_function(internal::CHECKPOINT.into(), move |_| {
        budget.check();
        None
    });
    for (name, limit, what) in [
        (internal::SEARCHED_TEXT, MAX_SEARCHED_BYTES, "the text that REGEX or REPLACE searches"),
        (internal::REPLACEMENT, MAX_REPLACEMENT_BYTES, "the replacement in REPLACE"),
    ] {
        let budget = environment.budget.clone();
        evaluator = evaluator.with_custom_function(name.into(), move |arguments| {
            budget.check();
            match arguments.first()? {
                Term::Literal(text) if text.value().len() > limit => {
                    stop(QueryError::Invalid(format!("{what} is longer than {} KiB", limit >> 10)))
                }
                term => Some(term.clone()),
            }
        });
    }
    let environment = Arc::new(environment);
    for (name, function) in called {
        let environment = Arc::clone(&environment);
        evaluator = evaluator.with_custom_function(name, move |arguments| {
            environment.budget.check();
            function.call(&environment, arguments)
        });
    }
    evaluator
}

/// Nothing unless both are things of one building.
fn with_pair<T>(
    buildings: &Buildings,
    a: &Term,
    b: &Term,
    operator: impl FnOnce(&SpatialIndex, Thing, Thing) -> Option<T>,
) -> Option<T> {
    let building = building_of(buildings, a).filter(|_| a.is_named_node())?;
    let (a, b) = (building.thing(Key::of(a))?, building.thing(Key::of(b))?);
    unmetered(|| operator(&building.spatial_index(), a, b))
}

fn room_at(buildings: &Buildings, building: &Term, place: DVec3) -> Option<Term> {
    let building = building_of(buildings, building)?;
    let room = unmetered(|| building.spatial_index().room_at(place))?;
    Some(building.entry(Thing::Room(room)).term().into_owned())
}

/// By its name, its graph, or anything in it.
fn building_of<'a>(buildings: &'a Buildings, term: &Term) -> Option<&'a BuildingGraph> {
    match term {
        Term::NamedNode(iri) => buildings.holding(iri.as_str()),
        Term::Literal(name) => buildings.named(name.value()),
        Term::BlankNode(_) => None,
    }
}
