# shellcheck shell=bash
# The query cases of the W3C's SPARQL 1.1 protocol tests, and SPARQLWrapper as it comes.
has_shared "protocol: the W3C's tests of the SPARQL protocol" || exit 0
need_python paho-mqtt rdflib SPARQLWrapper

PYTHONPATH=benches "$VENV/bin/python" .ci/checks/protocol.py "$ROOMTWIN" "$SHARED/standards/sparql-protocol"
