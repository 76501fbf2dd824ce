mod cells;
mod named;
mod properties;
