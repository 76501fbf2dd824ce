//! Metric, topological and directional operators, and connected elements.
