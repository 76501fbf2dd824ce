"""Compares rt:distance and rt:connectedTo with FCL's distances between IfcOpenShell's meshes.

Usage: spatial.py ROOMTWIN MODEL...
"""

import csv
import itertools
import os
import random
import subprocess
import sys
from pathlib import Path
from typing import Any

import fcl
import ifcopenshell
import ifcopenshell.geom
import numpy as np

CLASSES = ("IfcWall", "IfcSlab", "IfcColumn", "IfcDoor")
PAIRS = 1000
NEAR = 1.0
AGREEMENT = 0.002
MEETING = 0.001
Pair = tuple[str, str]


class Body:
    def __init__(self, vertices: np.ndarray, triangles: np.ndarray) -> None:
        self.corners = vertices[triangles]
        self.low, self.high = vertices.min(axis=0), vertices.max(axis=0)
        model = fcl.BVHModel()
        model.beginModel(len(vertices), len(triangles))
        model.addSubModel(vertices, triangles)
        model.endModel()
        self.surface = fcl.CollisionObject(model)

    def encloses(self, point: np.ndarray) -> bool:
        """By the solid angle that the triangles fill."""
        rays = self.corners - point
        a, b, c = (rays / np.linalg.norm(rays, axis=2, keepdims=True)).transpose(1, 0, 2)
        halves = np.arctan2(np.vecdot(a, np.cross(b, c)), 1 + np.vecdot(a, b) + np.vecdot(b, c) + np.vecdot(c, a))
        return abs(halves.sum()) > 1.5 * np.pi

    def box_gap(self, other: "Body") -> float:
        return float(np.linalg.norm(np.maximum(0, np.maximum(self.low - other.high, other.low - self.high))))

    def distance(self, other: "Body") -> float:
        between = fcl.distance(self.surface, other.surface)
        apart = between > 0 and not self.encloses(other.corners[0, 0]) and not other.encloses(self.corners[0, 0])
        return between if apart else 0.0


def mesh(model: ifcopenshell.file) -> dict[str, Body]:
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    elements = [element for name in CLASSES for element in model.by_type(name)]
    shapes: Any = ifcopenshell.geom.iterate(settings, model, os.cpu_count() or 1, include=elements)
    return {
        shape.guid: Body(np.reshape(shape.geometry.verts, (-1, 3)), np.reshape(shape.geometry.faces, (-1, 3)))
        for shape in shapes
        if shape.geometry.faces
    }


def sample(bodies: dict[str, Body]) -> list[Pair]:
    """Half the pairs are near each other, where openings and details matter."""
    pairs = list(itertools.combinations(sorted(bodies), 2))
    random.Random(1).shuffle(pairs)
    near = list(itertools.islice((p for p in pairs if bodies[p[0]].box_gap(bodies[p[1]]) < NEAR), PAIRS // 2))
    return list(dict.fromkeys(near + pairs))[:PAIRS]


def ask(roomtwin: str, path: str, pairs: list[Pair]) -> dict[Pair, tuple[float, bool]]:
    """Each pair's distance, and whether it is connected."""
    answers = {}
    for start in range(0, len(pairs), 400):
        rows = " ".join(f'("{a}" "{b}")' for a, b in pairs[start : start + 400])
        query = f"""SELECT ?a ?b (rt:distance(?x, ?y) AS ?metres) (EXISTS {{ ?x rt:connectedTo ?y }} AS ?connected)
            WHERE {{ VALUES (?a ?b) {{ {rows} }} ?x rt:globalId ?a . ?y rt:globalId ?b }}"""
        command = [roomtwin, "query", "--model", path, "--format", "csv", query]
        table = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        for row in csv.DictReader(table.splitlines()):
            answers[row["a"], row["b"]] = (float(row["metres"] or "nan"), row["connected"] == "true")
    return answers


def check(roomtwin: str, path: str) -> bool:
    model = ifcopenshell.open(path)
    bodies = mesh(model)
    sampled = sample(bodies)
    links = model.by_type("IfcRelConnectsPathElements")
    declared = sorted({(link.RelatingElement.GlobalId, link.RelatedElement.GlobalId) for link in links})
    meeting = [
        (a, b) for a, b in declared if a != b and {a, b} <= bodies.keys() and bodies[a].distance(bodies[b]) <= MEETING
    ]
    answers = ask(roomtwin, path, sampled + meeting)

    agreed = 0
    for a, b in sampled:
        found, expected = answers[a, b][0], bodies[a].distance(bodies[b])
        if abs(found - expected) <= AGREEMENT:
            agreed += 1
        else:
            print(f"  {model.by_guid(a).is_a()} {a} to {model.by_guid(b).is_a()} {b}: {found} m, not {expected:.4f}")
    connected = sum(answers[pair][1] for pair in meeting)
    print(f"{Path(path).name}: {agreed} of {len(sampled)} distances agree; {connected} of {len(meeting)} joints found")
    return agreed >= 0.99 * PAIRS and connected >= 0.97 * len(meeting) > 0


if __name__ == "__main__":
    results = [check(sys.argv[1], path) for path in sys.argv[2:]]
    sys.exit(not all(results))
