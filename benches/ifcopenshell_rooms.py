"""What users would write instead of `roomtwin convert`: mesh a model and find the rooms that are near each other.

Usage: python3 benches/ifcopenshell_rooms.py MODEL.ifc
"""

import os
import sys

import ifcopenshell
import ifcopenshell.geom

CLASSES = ["IfcSpace", "IfcWall", "IfcSlab", "IfcOpeningElement", "IfcFlowTerminal"]


def main(path: str) -> None:
    model = ifcopenshell.open(path)
    settings = ifcopenshell.geom.settings()
    settings.set("disable-opening-subtractions", True)
    wanted = [product for name in CLASSES for product in model.by_type(name)]
    shapes = ifcopenshell.geom.iterator(settings, model, os.cpu_count() or 1, include=wanted)
    tree = ifcopenshell.geom.tree(backend="opencascade.trianglebvh")
    rooms = []
    for shape in shapes:
        if shape.type == "IfcSpace":
            tree.add_element(shape)
            rooms.append(model.by_id(shape.id))
    pairs = tree.clash_clearance_many(rooms, rooms, clearance=0.5, check_all=False)
    print(f"{len(rooms)} rooms, {len(pairs)} pairs")


if __name__ == "__main__":
    main(sys.argv[1])
