"""Checks the corpus files that have no reference facts. Usage: awkward_files.py ROOMTWIN FOLDER"""

import json
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

roomtwin, corpus = sys.argv[1], Path(sys.argv[2])


def convert(name, extension):
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / f"twin.{extension}"
        subprocess.run([roomtwin, "convert", corpus / f"{name}.ifc", "-o", out], check=True, capture_output=True)
        return out.read_text()


def twin(name):
    return json.loads(convert(name, "json"))


def count_in_graph(name, pattern):
    query = f"SELECT (COUNT(DISTINCT ?x) AS ?n) WHERE {{ {pattern} }}"
    command = [roomtwin, "query", "--model", corpus / f"{name}.ifc", "--format", "csv", query]
    return int(subprocess.run(command, check=True, capture_output=True, text=True).stdout.split()[1])


def warnings(model, code):
    return [warning for warning in model["warnings"] if warning["code"] == code]


def with_solids(model):
    return [room for room in model["rooms"] if room["role"] == "room" and room["solid"]]


assert len(with_solids(twin("kit-smiley-west-allplan"))) == 70

by_name = {room["name"]: room for room in with_solids(twin("linear-office-sb"))}
assert max(z for room in by_name.values() for _, _, z in room["solid"]["vertices"]) <= 11.261
for one, other in [("26", "29"), ("29", "65"), ("40", "42"), ("42", "71")]:
    assert by_name[other]["id"] not in by_name[one]["neighbours"], (one, other)

model = twin("openmetrics-101-thermostats")
assert len(with_solids(model)) == 36
assert sum(d["ifc_class"] == "IfcUnitaryControlElement" and bool(d["room"]) for d in model["devices"]) == 18

model = twin("abstractbim-mustermodell")
areas = Counter(room["name"] for room in model["rooms"] if room["role"] == "area")
assert areas == {"GrossVolume": 5, "GrossArea": 3, "BUF": 1, "UUF": 1, "VRF": 1, "Flachdach": 1}, areas
assert [bool(room["neighbours"]) for room in with_solids(model)] == [True] * 10

for name, rooms, shapeless in [
    ("duplex-cobie-handover", 22, 22),
    ("ashrae-small-office-ifc4x3", 6, 6),
    ("bonsai-simple-house", 6, 5),
]:
    assert [len(warning["ids"]) for warning in warnings(twin(name), "rooms-without-shape")] == [shapeless], name
    assert count_in_graph(name, "?x a bot:Space") == rooms, name

for name, least_rooms in [
    ("nospace-jesse", 40),
    ("nospace-vogel-adt", 15),
    ("nospace-revit-rus-house", 7),
    ("bimwhale-tall", 9),
    ("zones-freecad-office", 6),
]:
    model = twin(name)
    found = [room["id"] for room in with_solids(model) if room["origin"] == "found"]
    assert len(found) >= least_rooms and [w["ids"] for w in warnings(model, "found-rooms")] == [found], name
    doors = [opening for opening in model["openings"] if opening["kind"] == "door"]
    assert sum(bool(door["rooms"]) for door in doors) >= 0.95 * len(doors), name
assert [len(zone["rooms"]) for zone in twin("zones-freecad-office")["zones"]] == [1] * 6

# Their walls enclose nothing.
for name in ["nospace-hhs-office", "nospace-vectorworks-curved-wall"]:
    assert [warning["code"] for warning in twin(name)["warnings"]] == ["no-spaces"], name
    assert count_in_graph(name, "?x a bot:Element") > 0, name

for name, expected in [
    ("dds-ac-components", {"IfcSensor": 13, "IfcAirTerminal": 5, "IfcFan": 1}),
    ("eneff-boiler-radiator", {"IfcBoiler": 1, "IfcSpaceHeater": 1, "IfcPump": 1}),
]:
    classes = Counter(device["ifc_class"] for device in twin(name)["devices"])
    assert {kind: classes[kind] for kind in expected} == expected, (name, classes)

print("the awkward files give what they should")
