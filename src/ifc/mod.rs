//! Bytes to model. The only place that knows ifc-lite.
