//! The commands, one a file.

mod backup;
mod check;
mod command;
mod convert;
mod demo;
mod draft;
mod failure;
mod history;
mod inputs;
mod logging;
mod manual;
mod output;
mod password;
mod query;
mod run;
mod steps;
mod table;

pub use command::main;
