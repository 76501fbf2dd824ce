"""Meshes the elements whose true bodies the daemon builds at its start, with their openings cut, on all cores.

Usage: python3 benches/ifcopenshell_elements.py MODEL.ifc
"""

import os
import sys

import ifcopenshell
import ifcopenshell.geom


def main(path: str) -> None:
    model = ifcopenshell.open(path)
    elements = [element for element in model.by_type("IfcElement") if not element.is_a("IfcFeatureElement")]
    shapes = ifcopenshell.geom.iterator(ifcopenshell.geom.settings(), model, os.cpu_count() or 1, include=elements)
    print(f"{sum(1 for _ in shapes)} elements")


if __name__ == "__main__":
    main(sys.argv[1])
