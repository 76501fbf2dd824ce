"""Asks real Brick models in Brick's usual idioms, and compares the rows with Oxigraph's on the file and Brick itself.

Usage: brick_idioms.py ROOMTWIN STANDARDS
"""

import re
import shutil
import sys
import tempfile
from collections import Counter
from pathlib import Path

from pyoxigraph import RdfFormat, Store
from serving import serve

BRICK = "https://brickschema.org/schema/Brick#"
PREFIXES = """PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX tag: <https://brickschema.org/schema/BrickTag#>"""
IS_A = "a/rdfs:subClassOf*"
# Oxigraph does not reason, so where roomtwin follows an alias or an inverse, Oxigraph is asked to follow it too.
# `{is_a}` and `{point}` mark those places. All other queries are the same text for both.
OURS = {"is_a": IS_A, "point": "brick:hasPoint"}
THEIRS = {"is_a": "a/(rdfs:subClassOf|owl:equivalentClass)*", "point": "(brick:hasPoint|^brick:isPointOf)"}
CLASSES = [
    "Point",
    "Sensor",
    "Setpoint",
    "Command",
    "Status",
    "Equipment",
    "HVAC_Equipment",
    "Terminal_Unit",
    "Location",
    "Room",
    "Floor",
    "Building",
    "Zone",
    "Temperature_Sensor",
    "Zone_Air_Temperature_Sensor",
    "Air_Flow_Sensor",
]
QUERIES = [
    *(f"SELECT ?x {{{{ ?x {IS_A} brick:{name} }}}}" for name in CLASSES),
    *(f"SELECT ?x ?c {{{{ ?x a ?c . ?c rdfs:subClassOf* brick:{name} }}}}" for name in CLASSES),
    *(f"SELECT ?x {{{{ ?x {{is_a}} brick:{name} }}}}" for name in ["AHU", "Air_Handling_Unit", "VAV"]),
    "SELECT ?x {{ ?x a/rdfs:subClassOf+ brick:Sensor }}",
    "SELECT ?x {{ ?x a/rdfs:subClassOf brick:Air_Temperature_Sensor }}",
    "SELECT ?c (COUNT(?x) AS ?n) {{ ?x a ?c . ?c rdfs:subClassOf* brick:Point }} GROUP BY ?c",
    "SELECT ?x {{ ?x a/brick:hasAssociatedTag tag:Temperature, tag:Sensor }}",
    "SELECT ?a ?b {{ ?a {is_a} brick:AHU ; brick:feeds+ ?b . ?b a/rdfs:subClassOf* brick:Equipment }}",
    "SELECT ?v ?p {{ ?v {is_a} brick:VAV ; {point} ?p . ?p a/rdfs:subClassOf* brick:Sensor }}",
    "SELECT ?v ?r {{ ?v {is_a} brick:VAV ; brick:feeds/brick:hasPart ?r . ?r a/rdfs:subClassOf* brick:Room }}",
    """SELECT ?v ?s ?t {{ ?v a/rdfs:subClassOf* brick:Equipment ; {point} ?s . ?s a/rdfs:subClassOf* brick:Temperature_Sensor
       OPTIONAL {{ ?v {point} ?t . ?t a/rdfs:subClassOf* brick:Temperature_Setpoint }} }}""",
    """SELECT ?v {{ ?v a/rdfs:subClassOf* brick:Equipment
       FILTER NOT EXISTS {{ ?v {point}/a/rdfs:subClassOf* brick:Command }} }}""",
    "SELECT (COUNT(DISTINCT *) AS ?n) {{ {{ SELECT ?x {{ ?x a/rdfs:subClassOf* brick:Point }} }} }}",
]


def in_current_names(turtle: str) -> str:
    """Brick's ontology speaks only of its current namespace."""
    return re.sub(r"https://brickschema.org/schema/[\d.]+/Brick(Frame)?#", BRICK, turtle)


def compare(binary: str, model: Path, ontology: Path) -> bool:
    store = Store()
    store.load(path=ontology, format=RdfFormat.TURTLE)
    text = model.read_text()
    store.load(in_current_names(text), format=RdfFormat.TURTLE)
    own_namespace = re.search(r"@prefix brick: <(.*?)>", text)[1]
    rows, differing = 0, 0
    with tempfile.TemporaryDirectory() as models:
        shutil.copyfile(model, Path(models, model.name))
        with serve(binary, Path(models)) as daemon:
            for query in QUERIES:
                solutions = store.query(f"{PREFIXES} PREFIX brick: <{BRICK}> {query.format(**THEIRS)}")
                theirs = Counter(tuple(term.value if term else "" for term in row) for row in solutions)
                ours = Counter(map(tuple, daemon.rows(f"{PREFIXES} PREFIX brick: <{own_namespace}> {query.format(**OURS)}")))
                rows += theirs.total()
                if ours != theirs:
                    differing += 1
                    print(f"FAIL {query}: only ours {list(ours - theirs)[:2]}, only theirs {list(theirs - ours)[:2]}")
    print(f"{model.name}: {len(QUERIES) - differing} of {len(QUERIES)} queries give Oxigraph's rows, {rows} in all")
    return rows > 0 and not differing


def main() -> None:
    binary, standards = sys.argv[1], Path(sys.argv[2])
    # The fourth model is not valid Turtle, and both refuse it.
    names = ["soda-hall", "rice-hall-brick1.1", "mortar-bldg13-brick1.2-timeseries"]
    ontology = standards / "ontologies/Brick-1.4.4.ttl"
    passed = [compare(binary, standards / f"brick-models/{name}.ttl", ontology) for name in names]
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
