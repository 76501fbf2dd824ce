//! Points, binding, units, payload formats and the table of last readings.
