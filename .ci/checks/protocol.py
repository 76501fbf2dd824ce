"""Runs the W3C protocol tests from their manifest, then asks through SPARQLWrapper.

Usage: protocol.py ROOMTWIN TESTS_FOLDER
"""

import io
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import SPARQLWrapper as wrapper
from rdflib import Graph, Namespace
from rdflib.query import Result
from rdflib.term import Node
from serving import Daemon, Reply, serve
from SPARQLWrapper.SPARQLExceptions import QueryBadFormed

MF = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
HT = Namespace("http://www.w3.org/2011/http#")
CNT = Namespace("http://www.w3.org/2011/content#")
# With this base, a building called data1.rdf is the named graph that the tests expect.
BASE = "http://kasei.us/2009/09/sparql/data/"
QUERY_CASES = 20
RESULT_FORMATS = {"application/sparql-results+json": "json", "application/sparql-results+xml": "xml"}


def listed(manifest: Graph, node: Node, predicate: Node) -> list[Node]:
    return [item for head in manifest.objects(node, predicate) for item in manifest.items(head)]


def send(daemon: Daemon, manifest: Graph, request: Node) -> Reply:
    headers = {
        str(manifest.value(header, HT.fieldName)): str(manifest.value(header, HT.fieldValue))
        for header in listed(manifest, request, HT.headers)
    }
    content = manifest.value(request, HT.body)
    body = None
    if content:
        body = str(manifest.value(content, CNT.chars)).encode(str(manifest.value(content, CNT.characterEncoding)))
    path = str(manifest.value(request, HT.absolutePath)).replace("/sparql/", "/sparql", 1)
    return daemon.send(str(manifest.value(request, HT.methodName)), path, body, headers)


def is_expected(manifest: Graph, expected: Node, reply: Reply) -> bool:
    statuses = [str(status) for status in manifest.objects(expected, MF.expectedStatus)]
    if not any(status.endswith(f"{reply.status // 100}xx") for status in statuses):
        return False
    form, truth = manifest.value(expected, MF.expectedFormat), manifest.value(expected, MF.expectedBoolean)
    if form is None:
        return True
    if str(form) == "RDF":
        Graph().parse(data=reply.body, format=reply.media_type)
        return True
    result = Result.parse(io.BytesIO(reply.body), format=RESULT_FORMATS[reply.media_type])
    if str(form) == "tabular":
        return result.type == "SELECT"
    return result.type == "ASK" and (truth is None or result.askAnswer == (str(truth) == "true"))


def protocol_cases(daemon: Daemon, manifest: Graph) -> Iterator[tuple[str, bool]]:
    """A case that sends an update passes if it is refused."""
    entries = next(manifest.objects(None, MF.entries))
    for case in manifest.items(entries):
        name = str(case).rpartition("#")[2]
        request = listed(manifest, next(manifest.objects(case, MF.action)), HT.requests)[0]
        reply = send(daemon, manifest, request)
        if "update" in name:
            yield name, 400 <= reply.status < 500
        else:
            yield name, is_expected(manifest, next(manifest.objects(request, HT.resp)), reply)


def ask(daemon: Daemon, query: str, form: str | None = None, method: str = wrapper.GET, direct: bool = False) -> Any:
    client = wrapper.SPARQLWrapper(f"{daemon.url}/sparql")
    client.setQuery(query)
    client.setMethod(method)
    client.setRequestMethod(wrapper.POSTDIRECTLY if direct else wrapper.URLENCODED)
    if form:
        client.setReturnFormat(form)
    return client.queryAndConvert()


def wrapper_cases(daemon: Daemon) -> Iterator[tuple[str, bool]]:
    pattern = '{ ?room rt:number "42" ; rdfs:label ?name }'
    select, construct = f"SELECT ?name {pattern}", f"CONSTRUCT WHERE {pattern}"
    yield "default format", ask(daemon, select).getElementsByTagName("literal")[0].firstChild.data == "Plant room"
    for method, direct in [(wrapper.GET, False), (wrapper.POST, False), (wrapper.POST, True)]:
        rows = ask(daemon, select, wrapper.JSON, method, direct)["results"]["bindings"]
        yield f"JSON by {method}, direct={direct}", [row["name"]["value"] for row in rows] == ["Plant room"]
    yield "CSV", ask(daemon, select, wrapper.CSV) == b"name\r\nPlant room\r\n"
    yield "TSV", ask(daemon, select, wrapper.TSV) == b'?name\n"Plant room"\n'
    yield "ASK", ask(daemon, f"ASK {pattern}", wrapper.JSON)["boolean"] is True
    for form in [None, wrapper.RDFXML, wrapper.JSONLD]:
        yield f"CONSTRUCT as {form}", len(ask(daemon, construct, form)) == 2
    yield "CONSTRUCT as Turtle", len(Graph().parse(data=ask(daemon, construct, wrapper.TURTLE))) == 2
    try:
        ask(daemon, "SELECT * {")
    except QueryBadFormed as error:
        yield "syntax error", "line 1" in str(error)
    else:
        yield "syntax error", False


def main() -> None:
    binary, tests = sys.argv[1], Path(sys.argv[2])
    with tempfile.TemporaryDirectory() as models:
        subprocess.run([binary, "demo", "--write", f"{models}/office.ifc"], check=True)
        for data in tests.glob("data*.nt"):
            building = Path(models, f"{data.stem}.rdf")
            building.mkdir()
            shutil.copyfile(data, building / "data.ttl")
        with serve(binary, Path(models), f'base = "{BASE}"') as daemon:
            protocol = dict(protocol_cases(daemon, Graph().parse(tests / "manifest.ttl")))
            clients = dict(wrapper_cases(daemon))
    queries = [passed for name, passed in protocol.items() if "update" not in name]
    print(f"{sum(queries)} of {len(queries)} query cases, {sum(clients.values())} of {len(clients)} with SPARQLWrapper")
    failed = [name for name, passed in (protocol | clients).items() if not passed]
    if failed or len(queries) != QUERY_CASES:
        sys.exit(f"failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
