mod buildings;
mod cells;
mod named;
mod properties;
