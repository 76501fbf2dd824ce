//! The routes, and the viewer's files.

mod buildings;
mod reply;
mod events;
mod guard;
mod history;
mod negotiate;
mod points;
mod server;
mod sparql;
mod status;
mod viewer;

pub use server::serve;
