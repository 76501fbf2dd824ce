"""Derives class-tree.tsv from a release of Brick, which includes RealEstateCore. Needs rdflib.

Usage: derive_class_tree.py Brick.ttl > class-tree.tsv
"""

import sys
from collections.abc import Iterable

from rdflib import RDFS, Graph, Namespace
from rdflib.term import Node

BRICK = Namespace("https://brickschema.org/schema/Brick#")
PREFIXES = {str(BRICK): "", "https://w3id.org/rec#": "rec:"}
TAGS = {"https://brickschema.org/schema/BrickTag#": ""}


def names(nodes: Iterable[Node], prefixes: dict[str, str]) -> list[str]:
    """The short names of those nodes that are in one of the namespaces."""
    return sorted(
        prefix + str(node).removeprefix(namespace)
        for node in nodes
        for namespace, prefix in prefixes.items()
        if str(node).startswith(namespace)
    )


def main() -> None:
    graph = Graph().parse(sys.argv[1])
    print("# The classes of Brick (https://brickschema.org) and RealEstateCore, by the Brick Consortium, Inc., BSD-3-Clause.")
    print("# Written by derive_class_tree.py. A name without a prefix is Brick's.")
    print("class\tparents\ttags")
    for node in sorted({*graph.subjects(RDFS.subClassOf), *graph.subjects(BRICK.hasAssociatedTag)}, key=str):
        parents = names(graph.objects(node, RDFS.subClassOf), PREFIXES)
        tags = names(graph.objects(node, BRICK.hasAssociatedTag), TAGS)
        if parents or tags:
            for name in names([node], PREFIXES):
                print("\t".join([name, " ".join(parents), " ".join(tags)]).rstrip("\t"))


if __name__ == "__main__":
    main()
