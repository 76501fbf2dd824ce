//! The routes, and the viewer's files.

mod backlog;
mod buildings;
mod events;
mod guard;
mod history;
mod negotiate;
mod points;
mod reply;
mod server;
mod sparql;
mod status;
mod viewer;

pub use server::serve;
