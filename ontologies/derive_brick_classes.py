"""Derives brick-classes.tsv from a release of Brick. Needs rdflib.

Usage: derive_brick_classes.py Brick.ttl > brick-classes.tsv
"""

import sys

from rdflib import OWL, RDF, RDFS, SH, Graph, Namespace, URIRef
from rdflib.term import Node

BRICK = Namespace("https://brickschema.org/schema/Brick#")
REC = Namespace("https://w3id.org/rec#")
ROOTS = [BRICK.Point, BRICK.Equipment, BRICK.Location, BRICK.Collection]


def local(node: Node) -> str:
    return str(node).rpartition("#")[2]


def ancestors(graph: Graph, node: Node) -> list[Node]:
    """The class itself and all above it."""
    return [found for found in graph.transitive_objects(node, RDFS.subClassOf) if found is not None]


def demanded(graph: Graph, shape: Node, paths: list[URIRef], constraint: URIRef) -> set[Node]:
    """What the shape and its ancestors demand of the values of some properties."""
    return {
        value
        for ancestor in ancestors(graph, shape)
        for rule in graph.objects(ancestor, SH.property)
        if graph.value(rule, SH.path) in paths
        for value in graph.objects(rule, constraint)
    }


def row(graph: Graph, node: Node, classes: set[Node]) -> list[str]:
    def preferred(other: Node) -> Node:
        return graph.value(other, BRICK.aliasOf) or other

    if preferred(node) != node:
        return [local(node), local(preferred(node)), "", "", ""]
    parents = {preferred(parent) for parent in graph.objects(node, RDFS.subClassOf) if parent in classes} - {node}
    value_classes = demanded(graph, node, [BRICK.lastKnownValue], SH["class"])
    datatypes = {
        datatype
        for value_class in value_classes
        for datatype in demanded(graph, value_class, [BRICK.value, REC.value], SH.datatype)
    }
    return [
        local(node),
        "",
        " ".join(sorted(map(local, parents))),
        " ".join(sorted(graph.qname(str(value_class)) for value_class in value_classes)),
        local(datatypes.pop()) if len(datatypes) == 1 else "",
    ]


def main() -> None:
    graph = Graph().parse(sys.argv[1])
    version = next(
        graph.value(ontology, OWL.versionInfo)
        for ontology in graph.subjects(RDF.type, OWL.Ontology)
        if str(ontology).endswith("/Brick")
    )
    classes: set[Node] = {
        node
        for root in ROOTS
        for node in graph.transitive_subjects(RDFS.subClassOf, root)
        if node is not None and str(node).startswith(BRICK)
    }
    classes |= {alias for alias, target in graph.subject_objects(BRICK.aliasOf) if target in classes}
    print(f"# The class tree of Brick {version} (https://brickschema.org), by the Brick Consortium, Inc., BSD-3-Clause.")
    print("# Written by derive_brick_classes.py. The last two columns say what Brick demands of a point's value.")
    print("class\talias_of\tparents\tvalue_classes\tvalue_datatype")
    for node in sorted(classes, key=str):
        print("\t".join(row(graph, node, classes)).rstrip("\t"))


if __name__ == "__main__":
    main()
