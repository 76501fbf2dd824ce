//! The routes, and the viewer's files.

mod alerts;
mod backlog;
mod buildings;
mod events;
mod guard;
mod history;
mod negotiate;
mod openapi;
mod points;
mod reply;
mod server;
mod sparql;
mod status;
mod table;
mod unbound;
mod viewer;

pub use server::serve;
