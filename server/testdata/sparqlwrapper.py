"""Drives the endpoint given as the first argument, with the token given as the second."""

import sys
import warnings

from SPARQLWrapper import CSV, GET, JSON, POST, POSTDIRECTLY, TSV, TURTLE, URLENCODED, XML, SPARQLWrapper
from SPARQLWrapper.SPARQLExceptions import QueryBadFormed

# SPARQLWrapper only warns when a response's type is not the one it asked for.
warnings.simplefilter("error", RuntimeWarning)


def send(text, result_format=JSON, method=POST, encoding=URLENCODED):
    client = SPARQLWrapper(sys.argv[1], returnFormat=result_format)
    client.addCustomHttpHeader("Authorization", "Bearer " + sys.argv[2])
    client.setMethod(method)
    client.setRequestMethod(encoding)
    client.setQuery(text)
    return client.query()


for encoding in URLENCODED, POSTDIRECTLY:
    send('INSERT DATA { <urn:a> <urn:name> "Zoë"@en }', encoding=encoding)

SELECT = "SELECT ?name { ?s <urn:name> ?name }"
for method, encoding in (GET, URLENCODED), (POST, URLENCODED), (POST, POSTDIRECTLY):
    rows = send(SELECT, JSON, method, encoding).convert()["results"]["bindings"]
    assert rows == [{"name": {"type": "literal", "value": "Zoë", "xml:lang": "en"}}], rows

assert send(SELECT, XML).convert().getElementsByTagName("literal")[0].firstChild.data == "Zoë"
assert send(SELECT, CSV).convert().decode() == "name\r\nZoë\r\n"
assert send(SELECT, TSV).convert().decode() == '?name\n"Zoë"@en\n'
assert send("ASK { ?s ?p ?o }").convert()["boolean"] is True
assert '"Zoë"@en' in send("CONSTRUCT WHERE { ?s ?p ?o }", TURTLE).convert().decode()

# The default for a graph is RDF/XML, which comes back as an rdflib graph.
graph = send("CONSTRUCT WHERE { ?s ?p ?o }", XML).convert()
assert [(str(o), o.language) for o in graph.objects()] == [("Zoë", "en")]

try:
    send("SELECT ?x {")
except QueryBadFormed as error:
    assert "line 1" in str(error), error
else:
    sys.exit("a malformed query was accepted")
