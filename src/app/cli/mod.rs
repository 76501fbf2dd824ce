//! The commands, one a file.

mod backup;
mod check;
mod command;
mod convert;
mod demo;
mod failure;
mod inputs;
mod manual;
mod output;
mod query;
mod run;
mod steps;
mod table;

pub use command::main;
