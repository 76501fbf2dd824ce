"""OpenCASCADE reads roomtwin's STEP and IGES files, and its measures are compared with the twin JSON.

Usage: exports.py ROOMTWIN MODEL...
"""

import json
import math
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from OCP.BRepAlgoAPI import BRepAlgoAPI_Fuse
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.collections import List_TopoDS_Shape
from OCP.GProp import GProp_GProps
from OCP.IGESControl import IGESControl_Reader
from OCP.Message import Message
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_ChildIterator
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS_Shape
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

Json = dict[str, Any]
MILLIMETRE = 1e-3  # OpenCASCADE's unit


def volume(shape: TopoDS_Shape) -> float:
    measures = GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, measures)
    return measures.Mass() * MILLIMETRE**3


def area(shape: TopoDS_Shape) -> float:
    measures = GProp_GProps()
    BRepGProp.SurfaceProperties_s(shape, measures)
    return measures.Mass() * MILLIMETRE**2


def solids(shape: TopoDS_Shape) -> Iterator[TopoDS_Shape]:
    explorer = TopExp_Explorer(shape, TopAbs_SOLID)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def polygon_area(loops: list[Any]) -> float:
    rings = [np.array(loop) - loops[0][0] for loop in loops]
    return float(np.linalg.norm(sum(np.cross(ring, np.roll(ring, -1, axis=0)).sum(axis=0) for ring in rings))) / 2


def solid_area(solid: Json) -> float:
    vertices = np.array(solid["vertices"])
    return sum(polygon_area([vertices[loop] for loop in face]) for face in solid["faces"])


def agree(found: float, expected: float) -> bool:
    return math.isclose(found, expected, rel_tol=1e-4, abs_tol=1e-3)


def step_parts(path: Path) -> dict[str, TopoDS_Shape]:
    """Each part by the id that ends its name."""
    document = TDocStd_Document(TCollection_ExtendedString("XmlOcaf"))
    reader = STEPCAFControl_Reader()
    reader.ReadFile(str(path))
    reader.Transfer(document)
    parts = {}
    labels = TDF_ChildIterator(XCAFDoc_DocumentTool.ShapesLabel_s(document.Main()))
    while labels.More():
        name = TDataStd_Name()
        if labels.Value().FindAttribute(TDataStd_Name.GetID_s(), name):
            parts[name.Get().ToExtString().rpartition("[")[2].rstrip("]")] = XCAFDoc_ShapeTool.GetShape_s(
                labels.Value()
            )
        labels.Next()
    return parts


def step_faults(path: Path, rooms: list[Json]) -> Iterator[str]:
    parts = step_parts(path)
    for room in rooms:
        part, title = parts.get(room["id"]), f"room {room['name']} ({room['id']})"
        if part is None or not any(True for _ in solids(part)):
            yield f"STEP has no solid for {title}"
        elif not BRepCheck_Analyzer(part).IsValid():
            yield f"STEP solid of {title} is not valid"
        elif not agree(volume(part), room["gross_volume"]):
            yield f"STEP solid of {title} has {volume(part):.4f} m3, not {room['gross_volume']:.4f}"
    fullest = Counter(room["storey"] for room in rooms).most_common(1)[0][0]
    storey = [room for room in rooms if room["storey"] == fullest and room["id"] in parts]
    fused, expected = fused_volume([parts[room["id"]] for room in storey]), sum(r["gross_volume"] for r in storey)
    if not agree(fused, expected):
        yield f"the {len(storey)} rooms of a storey fuse to {fused:.4f} m3, not {expected:.4f}"


def fused_volume(shapes: list[TopoDS_Shape]) -> float:
    if len(shapes) == 1:
        return volume(shapes[0])
    first, others = List_TopoDS_Shape(), List_TopoDS_Shape()
    for place, shape in enumerate(shapes):
        (others if place else first).Append(shape)
    fuse = BRepAlgoAPI_Fuse()
    fuse.SetArguments(first)
    fuse.SetTools(others)
    fuse.Build()
    return volume(fuse.Shape()) if fuse.IsDone() else math.nan


def iges_faults(path: Path, twin: Json, rooms: list[Json]) -> Iterator[str]:
    reader = IGESControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    whole = reader.OneShape()
    room_area = sum(solid_area(room["solid"]) for room in rooms)
    rectangles = [thing["rectangle"] for thing in twin["openings"] + twin["devices"] if thing["rectangle"]]
    for what, found, expected in [
        ("area of rooms", sum(map(area, solids(whole))), room_area),
        ("volume of rooms", sum(map(volume, solids(whole))), sum(room["gross_volume"] for room in rooms)),
        ("whole area", area(whole), room_area + sum(polygon_area([corners]) for corners in rectangles)),
    ]:
        if not agree(found, expected):
            yield f"IGES {what} is {found:.4f}, not {expected:.4f}"


def check(roomtwin: str, model: str) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        files = {extension: Path(folder, f"twin.{extension}") for extension in ("json", "step", "igs")}
        for file in files.values():
            subprocess.run([roomtwin, "convert", model, "-o", file], check=True, capture_output=True)
        twin = json.loads(files["json"].read_text())
        rooms = [room for room in twin["rooms"] if room["solid"]]
        faults = [*step_faults(files["step"], rooms), *iges_faults(files["igs"], twin, rooms)]
    print(f"{Path(model).name}: {len(rooms)} rooms, {len(faults)} faults", *faults, sep="\n  ", flush=True)
    return not faults


if __name__ == "__main__":
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    results = [check(sys.argv[1], model) for model in sys.argv[2:]]
    sys.exit(not all(results))
