package sparql

import "testing"

const tenPatterns = `PREFIX foaf: <http://xmlns.com/foaf/0.1/>
PREFIX shop: <http://example.org/shop/>
SELECT ?who ?name ?item ?price WHERE {
  ?who a foaf:Person ; foaf:name ?name ; foaf:knows ?friend .
  ?friend foaf:age ?age .
  ?friend shop:bought ?order .
  ?order shop:item ?item .
  ?order shop:date ?date .
  ?item shop:price ?price .
  ?item shop:label "kettle"@en .
  ?item <http://example.org/shop/maker> ?maker .
}`

func BenchmarkQuery(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		if _, err := ParseQuery(tenPatterns, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkInsertData(b *testing.B) {
	text := "INSERT DATA {" + numbered(10_000, `:s%d <http://example.org/p> "value" .`) + "}"
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := ParseUpdate(text, testOptions); err != nil {
			b.Fatal(err)
		}
	}
}
