"""Tells Schemathesis that a query in a request's body is plain text."""

import schemathesis

schemathesis.serializer.alias("application/sparql-query", "text/plain")
