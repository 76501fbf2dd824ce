//! Each test writes a small IFC file and checks the twin against figures worked out on paper.

mod check;
mod fittings;
mod found;
mod generated;
mod heights;
mod spaces;
mod walls;
