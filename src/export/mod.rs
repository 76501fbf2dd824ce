//! Twin to JSON, glTF, OBJ, STEP, IGES and SVG.
