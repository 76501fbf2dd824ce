//! Each test writes or reads a small IFC file and checks the twin against figures worked out on paper.

mod check;
mod equal_ways;
mod exports;
mod fittings;
mod found;
mod generated;
mod heights;
mod several_files;
mod spaces;
mod walls;
