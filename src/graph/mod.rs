//! Twin and points as BOT and Brick, answered in SPARQL.
