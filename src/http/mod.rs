//! The HTTP routes and the viewer's files.
