package conformance_test

import (
	"bytes"
	"io"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/results"
	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

func TestLiteralsComeBackAsWritten(t *testing.T) {
	for _, literal := range []string{
		`"5"^^xsd:unsignedLong`, `"+05"^^xsd:integer`, `"1.50"^^xsd:decimal`, `"1"^^xsd:boolean`, `"abc"^^xsd:integer`,
		`"-0"^^xsd:integer`, `"1e0"^^xsd:double`, `9223372036854775807`, `123456789012345678901234567890`,
		`"1234567890.123456789"^^xsd:decimal`, `"2020-01-01T12:00:00+02:00"^^xsd:dateTime`,
		`"2020-01-01T12:00:00+00:00"^^xsd:dateTime`, `"-0044-03-15T12:00:00Z"^^xsd:dateTime`,
	} {
		db := open(t, `:loaded :p `+literal+` .`)
		update(t, db, `INSERT DATA { :inserted :p `+literal+` }`)
		answers(t, db, `SELECT ?o { ?s :p ?o, `+literal+` }`, "("+literal+") ("+literal+")")
	}
}

func TestLargeNumbersAreExact(t *testing.T) {
	db := open(t, `:long :p 9223372036854775807, 9223372036854775806 .
		:huge :p 123456789012345678901234567890, 123456789012345678901234567891 .
		:fine :p 0.1234567890123456788, 0.1234567890123456789 .`)
	answers(t, db, `SELECT ?s (SUM(?o) AS ?sum) { ?s :p ?o } GROUP BY ?s`,
		`(:fine "0.2469135780246913577"^^xsd:decimal) (:huge 246913578024691357802469135781) (:long 18446744073709551613)`)
	answers(t, db, `SELECT ?b { ?s :p ?a, ?b FILTER(?a < ?b) } ORDER BY ?b`,
		`("0.1234567890123456789"^^xsd:decimal) (9223372036854775807) (123456789012345678901234567891)`)
}

func TestDateTimesCompareAsInstants(t *testing.T) {
	db := open(t, `:east :at "2020-01-01T12:00:00+02:00"^^xsd:dateTime . :utc :at "2020-01-01T11:00:00Z"^^xsd:dateTime .
		:old :at "-0044-03-15T12:00:00Z"^^xsd:dateTime . :older :at "-0100-03-15T12:00:00Z"^^xsd:dateTime .`)
	answers(t, db, `SELECT ?s { ?s :at ?t } ORDER BY ?t`, "(:older) (:old) (:east) (:utc)")
	answers(t, db, `SELECT ?s { ?s :at ?t FILTER(?t = "2020-01-01T10:00:00Z"^^xsd:dateTime) }`, "(:east)")
}

func TestLanguageTagsIgnoreCase(t *testing.T) {
	answers(t, open(t, `:s :p "a"@en-GB, "a"@en-gb .`), `SELECT ?o { ?s :p ?o, "a"@EN-gb }`, `("a"@en-gb)`)
}

func TestQuadAddedTwiceIsDeletedOnce(t *testing.T) {
	db := open(t, `:s :p :o, :o .`)
	update(t, db, `INSERT DATA { :s :p :o }`)
	update(t, db, `DELETE DATA { :s :p :o }`)
	answers(t, db, `SELECT * { ?s ?p ?o }`, "")
}

func TestAwkwardTextSurvivesEveryFormat(t *testing.T) {
	const printable = "\"quoted\" 'too', \\ \ttab\nline\rreturn ]]> <&> 🐢"
	for _, text := range []string{printable, "\x00" + printable} {
		quad := rdf.Quad{Subject: term(":s"), Predicate: term(":p"), Object: rdf.String(text)}
		db := sparqltest.Open(t, sparqltest.Data{Quads: []rdf.Quad{quad}})
		for format, read := range map[rdfio.ResultFormat]func(io.Reader) (*results.Set, error){
			rdfio.ResultsTSV: results.ReadTSV, rdfio.ResultsCSV: results.ReadCSV,
			rdfio.ResultsJSON: results.ReadJSON, rdfio.ResultsXML: results.ReadXML,
		} {
			var out bytes.Buffer
			err := sure(db.Query(t.Context(), `SELECT ?o { ?s ?p ?o }`)).Write(&out, format, rdfio.ResultOptions{})
			if format == rdfio.ResultsXML && text != printable {
				if err == nil {
					t.Error("XML cannot hold NUL, but there was no error")
				}
			} else if must(t, err); sure(read(&out)).Rows[0][0] != quad.Object {
				t.Errorf("%s changed %q", format, text)
			}
		}
		for _, format := range []rdfio.Format{rdfio.NTriples, rdfio.NQuads, rdfio.Turtle, rdfio.TriG} {
			var out bytes.Buffer
			must(t, sure(db.Query(t.Context(), `CONSTRUCT WHERE { ?s ?p ?o }`)).WriteGraph(&out, format, rdfio.WriteOptions{}))
			back := sparqltest.Open(t, sparqltest.Data{})
			sure(back.Load(t.Context(), &out, store.Input(rdfio.ReadOptions{Format: format})))
			sparqltest.CheckQuads(t, sparqltest.Quads(t, back), []rdf.Quad{quad})
		}
	}
}
