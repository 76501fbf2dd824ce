"""Validates each building of a model folder with live values, and loads real Brick models.

Usage: brick.py ROOMTWIN MODELS STANDARDS
"""

import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import shifty
from rdflib import OWL, RDFS, SH, Graph
from serving import Daemon, serve, wait_until

Findings = Iterator[tuple[str, bool]]

READINGS = {
    "temperature": 21.5,
    "humidity": 40,
    "co2": 640,
    "illuminance": 300,
    "occupancy": 1,
    "motion": False,
    "contact": True,
    "smoke": 0,
    "pm25": 8,
    "voc": 120,
    "pressure": 101300,
    "power": 450,
    "energy": 12.5,
    "setpoint": 21,
    "anything": "some text",
}
BOT_CLASSES = """
    SELECT DISTINCT ?thing ?class ?other {
      ?class owl:disjointWith ?other .
      { ?thing a/rdfs:subClassOf* ?class } UNION
      { ?link rdfs:subPropertyOf*/rdfs:domain/rdfs:subClassOf* ?class . ?thing ?link [] } UNION
      { ?link rdfs:subPropertyOf*/rdfs:range/rdfs:subClassOf* ?class . [] ?link ?thing }
      ?thing a ?other
    }"""
BOT_PROPERTIES = "SELECT * { ?link owl:propertyDisjointWith ?other . ?thing ?link ?object ; ?other ?object }"


def send_readings(daemon: Daemon, building: str) -> None:
    """Gives every quantity to three rooms and three devices, as far as the building has them."""
    graph = f"GRAPH <urn:roomtwin:{building}>"
    things = [
        row[0]
        for kind in ("bot:Space", "brick:Sensor_Equipment", "brick:Radiator")
        for row in daemon.rows(f"SELECT ?id {{ {graph} {{ [] a {kind} ; rt:globalId ?id }} }} ORDER BY ?id LIMIT 3")
    ]
    daemon.publish((f"{building}:{thing}/{word}", value) for thing in things for word, value in READINGS.items())
    values = f"{graph} {{ [] brick:value [] }}"
    wait_until(f"{building} has its values", lambda: daemon.count(values) == len(things) * len(READINGS))


def violations(validator: shifty.PreparedValidator, turtle: bytes) -> list[str]:
    _, report, _ = validator.validate(turtle)
    return [
        f"{report.value(result, SH.focusNode)} {report.value(result, SH.resultMessage)}"
        for result in report.subjects(SH.resultSeverity, SH.Violation)
    ]


def conformance(daemon: Daemon, buildings: list[str], ontologies: Path) -> Findings:
    shapes = Graph().parse(ontologies / "Brick-1.4.4.ttl").parse(ontologies / "qudt-types-only.ttl")
    shapes.remove((None, OWL.imports, None))
    validator = shifty.PreparedValidator(shapes)
    for building in buildings:
        send_readings(daemon, building)
        turtle = daemon.fetch(f"/api/v1/buildings/{building}/twin.ttl")
        found = violations(validator, turtle)
        yield f"{building}: {len(found)} SHACL violations {found[:3]}", not found
        if building == "demo":
            spoilt = turtle.replace(b'"21.5"^^xsd:double', b"21.5")
            yield "a temperature of the wrong datatype is noticed", bool(violations(validator, spoilt))


def bot_rules(ontologies: Path) -> str:
    """BOT's own axioms, as a Turtle file that adds them to a building."""
    bot, rules = Graph().parse(ontologies / "bot-0.3.2.ttl"), Graph()
    for predicate in (RDFS.subClassOf, RDFS.subPropertyOf, RDFS.domain, RDFS.range):
        rules += bot.triples((None, predicate, None))
    for predicate in (OWL.disjointWith, OWL.propertyDisjointWith):
        for one, other in bot.subject_objects(predicate):
            rules.add((one, predicate, other)).add((other, predicate, one))
    return rules.serialize(format="nt")


def disjointness(daemon: Daemon, models: Path, ontologies: Path) -> Findings:
    wall_as_room = "<urn:wall> a <https://w3id.org/bot#Element> . <urn:storey> <https://w3id.org/bot#hasSpace> <urn:wall> ."
    (models / "rules.ttl").write_text(bot_rules(ontologies) + wall_as_room)
    wait_until("BOT's axioms are loaded", lambda: daemon.count("[] owl:disjointWith []") > 0)
    broken = {row[0] for row in daemon.rows(BOT_CLASSES)}
    yield f"only the planted fault breaks BOT's disjoint classes: {sorted(broken)[:3]}", broken == {"urn:wall"}
    yield "nothing breaks BOT's disjoint properties", not daemon.rows(BOT_PROPERTIES)


def devices(daemon: Daemon) -> Findings:
    """The expected figures were read from the files with IfcOpenShell."""
    heating_loop = """?boiler a brick:Boiler ; brick:feeds/brick:feeds ?pump .
        ?pump a brick:Circulator_Pump ; brick:feeds/brick:feeds/brick:feeds [ a brick:Space_Heater ; brick:feeds ?boiler ]"""
    for building, pattern, expected in [
        ("dds-ac-components", "[] rt:ifcClass 'IfcSensor' ; a brick:Equipment", 13),
        ("dds-ac-components", "[] a brick:Smoke_Detector ; brick:hasPoint [ a brick:Smoke_Alarm ]", 2),
        ("dds-ac-components", "[] a brick:Air_Diffuser", 5),
        ("dds-ac-components", "[] a brick:Air_Handling_Unit ; brick:feeds+ [ a brick:Air_Diffuser ]", 1),
        ("dds-ac-components", "[] rt:ifcClass 'IfcSensor' ; brick:feeds []", 0),
        ("eneff-boiler-radiator", "[] a brick:Valve", 4),
        ("eneff-boiler-radiator", heating_loop, 1),
    ]:
        found = daemon.count(f"GRAPH <urn:roomtwin:{building}> {{ {pattern} }}")
        yield f"{building}: {found} of {pattern.splitlines()[0]}", found == expected


def real_brick_models(binary: str, folder: Path) -> Findings:
    """The expected figures were read from the files with rdflib."""
    with tempfile.TemporaryDirectory() as models:
        for file in folder.glob("*.ttl"):
            building = Path(models, file.stem.partition("-")[0])
            building.mkdir()
            shutil.copyfile(file, building / file.name)
        with serve(binary, Path(models)) as daemon:
            for building_name, pattern, expected in [
                ("soda", "?room a brick:Room FILTER EXISTS { ?room brick:hasPoint [] }", 243),
                ("soda", "[] a brick:Variable_Air_Volume_Box", 243),
                ("mortar", "?room a brick:Room FILTER EXISTS { ?room brick:hasPoint [] }", 24),
                ("mortar", "[] ref:hasExternalReference/ref:hasTimeseriesId []", 115),
                ("rice", "?room a brick:Room FILTER EXISTS { ?room brick:hasPoint [] }", 90),
            ]:
                found = daemon.count(f"GRAPH <urn:roomtwin:{building_name}> {{ {pattern} }}")
                yield f"{building_name}: {found} of {pattern}", found == expected
            report = daemon.fetch("/api/v1/buildings").decode()
            refusal = re.search(r"ebu3b-invalid-iris.ttl: not valid Turtle: .*? line \d+.*?Invalid IRI[^\"]*", report)
            yield f"refused: {refusal and refusal[0]}", refusal is not None


def main() -> None:
    binary, models, standards = sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3])
    buildings = sorted(folder.name for folder in models.iterdir())
    with serve(binary, models) as daemon:
        findings = [
            *devices(daemon),
            *conformance(daemon, buildings, standards / "ontologies"),
            *disjointness(daemon, models, standards / "ontologies"),
        ]
    findings += real_brick_models(binary, standards / "brick-models")
    for finding, passed in findings:
        print("ok  " if passed else "FAIL", finding)
    sys.exit(not all(passed for _, passed in findings))


if __name__ == "__main__":
    main()
