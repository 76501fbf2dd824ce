"""Looks in the graph for each value that IfcOpenShell's get_psets gives, in SI units.

Usage: ifc_properties.py ROOMTWIN MODEL...
"""

import json
import math
import subprocess
import sys
from collections import defaultdict
from functools import cache
from pathlib import Path
from urllib.parse import unquote

import ifcopenshell
from ifcopenshell.util import element, unit

QUERY = """SELECT ?id ?set ?p ?value { ?thing rt:globalId ?id ; rt:hasProperty ?it . ?it rt:propertySet ?set ; rt:value ?value ;
    rt:name ?name BIND (IRI(CONCAT(STR(prop:), ENCODE_FOR_URI(?name))) AS ?p) }"""
DIRECT = "SELECT ?id ?p ?value { ?thing ?p ?value FILTER STRSTARTS(STR(?p), STR(prop:)) ?thing rt:globalId ?id }"
CLASSES = ["IfcElement", "IfcSpace", "IfcBuildingStorey", "IfcBuilding", "IfcSite"]


def factor(of):
    """To SI, worked out from the unit's own definition."""
    if of.is_a("IfcDerivedUnit"):
        return math.prod(factor(part.Unit) ** part.Exponent for part in of.Elements)
    if of.is_a("IfcConversionBasedUnit"):
        return of.ConversionFactor.ValueComponent.wrappedValue * factor(of.ConversionFactor.UnitComponent)
    if of.is_a("IfcSIUnit"):
        power = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}.get(of.Name, 1)
        return unit.get_prefix_multiplier(of.Prefix) ** power * (0.001 if of.Name == "GRAM" else 1)
    return 1


def in_si(value, of):
    if of is None or isinstance(value, bool | str):
        return value
    name = str(getattr(of, "Name", "")).upper()
    if "CELSIUS" in name:
        return value + 273.15
    if "FAHRENHEIT" in name:
        return (value + 459.67) * 5 / 9
    return value * factor(of)


def values_of(model, name, value, record):
    """The names and SI values of one entry of get_psets."""
    if record.is_a("IfcComplexProperty") or record.is_a("IfcPhysicalComplexQuantity"):
        parts = {part.Name: part for part in getattr(record, "HasProperties", None) or record.HasQuantities}
        for part, inner in value["properties"].items():
            yield from values_of(model, f"{name}.{part.strip()}", inner, parts[part])
    elif record.is_a("IfcPropertyBoundedValue"):
        for suffix, bound in [(".UpperBound", record.UpperBoundValue), (".LowerBound", record.LowerBoundValue)]:
            if bound is not None:
                yield name + suffix, in_si(bound.wrappedValue, unit.get_property_unit(record, model))
    elif value is not None:
        for item in value if isinstance(value, list | tuple) else [value]:
            yield name, in_si(item, unit.get_property_unit(record, model))


@cache
def is_predefined_length(model, name):
    """Whether an attribute of a predefined set, such as a door's lining, is a length."""
    schema = ifcopenshell.schema_by_name(model.schema_identifier)
    sets = (schema.declaration_by_name(it.is_a()) for it in model.by_type("IfcPropertySetDefinition"))
    return "Length" in str(next(it for found in sets for it in found.all_attributes() if it.name() == name).type_of_attribute())


def expected_values(model, thing):
    plain = element.get_psets(thing)
    for set_name, entries in element.get_psets(thing, verbose=True).items():
        # A set with no name has that of its class in the graph.
        in_set = (set_name or "").strip() or None
        for name, entry in entries.items():
            if isinstance(entry, dict):
                for full_name, value in values_of(model, name.strip(), plain[set_name][name], model.by_id(entry["id"])):
                    yield in_set, full_name, value
            elif name != "id":
                length = unit.get_project_unit(model, "LENGTHUNIT") if is_predefined_length(model, name) else None
                yield in_set, name, in_si(entry, length)


def is_same(term, value):
    if isinstance(value, bool):
        return term["value"] == str(value).lower() and term.get("datatype", "").endswith("#boolean")
    if isinstance(value, str):
        return term["value"] == value
    is_number = term.get("datatype", "").endswith(("#double", "#integer"))
    return is_number and math.isclose(float(term["value"]), value, rel_tol=1e-9)


def ask(binary, path, query):
    command = [binary, "query", "--model", path, "--format", "json", query]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["results"]["bindings"]


def compare(binary, path):
    found = defaultdict(list)
    for row in ask(binary, path, QUERY) + ask(binary, path, DIRECT):
        name = unquote(row["p"]["value"].removeprefix("urn:roomtwin:property:"))
        found[row["id"]["value"], row["set"]["value"] if "set" in row else None, name].append(row["value"])
    model = ifcopenshell.open(path)
    things = [it for name in CLASSES for it in model.by_type(name)]
    count, missing = 0, []
    for thing in (it for it in things if not it.is_a("IfcFeatureElement") and not it.is_a("IfcVirtualElement")):
        for set_name, name, value in expected_values(model, thing):
            count += 1
            places = [found[thing.GlobalId, in_set, name] for in_set in (set_name, None)]
            if not all(any(is_same(term, value) for term in terms) for terms in places):
                missing.append((thing.GlobalId, set_name, name, value, places[0]))
    exporter = model.header.file_name.originating_system
    print(f"{Path(path).name} ({exporter}): {count - len(missing)} of {count} values", *missing[:5], sep="\n  ")
    return count > 0 and not missing


def main():
    passed = [compare(sys.argv[1], path) for path in sys.argv[2:]]
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
