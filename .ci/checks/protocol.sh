# shellcheck shell=bash
# The query cases of the W3C's SPARQL 1.1 protocol tests, and SPARQLWrapper as it comes.
need_python paho-mqtt rdflib SPARQLWrapper

PYTHONPATH=benches "$VENV/bin/python" .ci/checks/protocol.py "$ROOMTWIN" "$SHARED/standards/sparql-protocol"
