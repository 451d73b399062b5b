package sparql

import (
	"reflect"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

var strictOptions = Options{Base: testOptions.Base, Prefixes: testOptions.Prefixes, Version: Version11}

// Each text is parsed with a space for every "~", and with nothing.
func TestTokensNeedNoSpace(t *testing.T) {
	for _, c := range []struct {
		text   string
		strict bool // the grammar itself allows it
	}{
		{`ASK~WHERE~{~?s~?p~?x FILTER~isLiteral(?x)~FILTER~NOT~EXISTS{}~}`, true},
		{`select~distinct~?s~(count(distinct~str(?o))~as~?n)~{?s a~?o}group~by~?s having~bound(?s)order~by~asc(?n)limit~10~offset~5`, true},
		{`ASK{[]a~true.[]a~1e3.[]a~-1;a(true~false~1~true)FILTER(true~NOT~IN(1)||1~IN(2))FILTER~SHA1(?s)FILTER~MD5(?s)}`, true},
		{`ASK~FROM~NAMED<g>{?s?p true~OPTIONAL{}?s?p 1~MINUS{}SERVICE~SILENT<s>{}VALUES(?a?b?c){(UNDEF~UNDEF~1)}}ORDER~BY~MINUTES(?s)`, true},
		{`CONSTRUCT~WHERE{?s?p?o}GROUP~BY~ENCODE_FOR_URI(?s)HAVING~GROUP_CONCAT(DISTINCT~true;SEPARATOR="")`, true},
		{`INSERT~DATA{};DELETE~WHERE{};ADD~SILENT~DEFAULT~TO~GRAPH<g>;DROP~SILENT~ALL;LOAD<d>INTO~GRAPH<g>;DELETE{}USING~NAMED<g>WHERE{}`, true},
		{`PREFIX~ex:<y:>PREFIX~:<z:>DESCRIBE~ex:a FROM~NAMED~:g{GRAPH~ex:g{?s a~:Cat,owl:Thing;a~owl:Class}}`, false},
		{`PREFIX~ex:<y:>DESCRIBE~ex:a`, false},
	} {
		parse := func(space string, o Options) (any, error) {
			text := strings.ReplaceAll(c.text, "~", space)
			if strings.HasPrefix(text, "INSERT") {
				return ParseUpdate(text, o)
			}
			q, err := ParseQuery(text, o)
			return q, err
		}
		want, err := parse(" ", testOptions)
		if err != nil {
			t.Fatalf("%s: %v", c.text, err)
		}
		if got, err := parse("", testOptions); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s differs without spaces: %v", c.text, err)
		}
		if _, err := parse("", strictOptions); (err == nil) != c.strict {
			t.Errorf("%s in strict mode: %v", c.text, err)
		}
	}
	// A known prefix is never cut, and a long run of keywords takes linear time.
	if got := sketch(mustQuery(t, `PREFIX a: <y:> ASK { ?s a:b ?o }`).Pattern); got != `BGP(?s <y:b> ?o)` {
		t.Errorf("got %s", got)
	}
	if q := mustQuery(t, "ASK { VALUES ?x {"+strings.Repeat("true", 100_000)+"} }"); len(q.Pattern.(*algebra.Values).Rows) != 100_000 {
		t.Error("rows are missing")
	}
}

func TestUnknownPrefixThatStartsWithAKeyword(t *testing.T) {
	for pattern, prefix := range map[string]string{
		`?s as:name ?o`: "as", `?s a:b ?o`: "a", `graph:x ?p ?o`: "graph", `?s ?p data:x`: "data", `?s ?p true:x`: "true",
		`FILTER(strfn:f(1))`: "strfn", `?s inowl:p ?o`: "inowl", `?s ?p alldata:x`: "alldata",
	} {
		_, err := ParseQuery("ASK { "+pattern+" }", testOptions)
		if err == nil || !strings.Contains(err.Error(), `the prefix "`+prefix+`:" is not declared`) {
			t.Errorf("%s: got %v", pattern, err)
		}
	}
}

func TestMisnamedFunctions(t *testing.T) {
	for name, meant := range misnamed {
		_, err := ParseQuery("SELECT ("+strings.ToLower(name)+"(?x) AS ?y) {}", testOptions)
		if err == nil || !strings.Contains(err.Error(), "did you mean "+meant+"?") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestPrefixPrecedence(t *testing.T) {
	const text = `PREFIX owl: <text:> ASK { owl:a rdfs:b rdf:c, xsd:d }`
	o := Options{
		Prefixes: map[string]string{"owl": "given:", "rdfs": "given:"},
		Stored:   map[string]string{"owl": "stored:", "rdfs": "stored:", "rdf": "stored:", "unused": "stored:"},
	}
	q, err := ParseQuery(text, o)
	if err != nil {
		t.Fatal(err)
	}
	if got := sketch(q.Pattern); got != `BGP(<text:a> <given:b> <stored:c>, <text:a> <given:b> <`+vocab.XSD+`d>)` {
		t.Errorf("got %s", got)
	}
	if want := map[string]string{"owl": "text:", "rdfs": "given:", "rdf": "stored:", "xsd": vocab.XSD}; !reflect.DeepEqual(q.Prefixes, want) {
		t.Errorf("got %v", q.Prefixes)
	}
	o.Version = Version11
	for text, want := range map[string]string{text: "PREFIX rdf: <stored:>", `ASK { ?s ?p xsd:d }`: "PREFIX xsd: <" + vocab.XSD + ">"} {
		if _, err := ParseQuery(text, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s in strict mode: %v", text, err)
		}
	}
}

func TestHavingMovesOnlyForAnAlias(t *testing.T) {
	for having, moves := range map[string]bool{
		`(?n > 1)`: true, `(BOUND(?o))`: true, `EXISTS { FILTER(?n > 1) }`: true,
		`(COUNT(*) > 1)`: false, `(SUM(?o) > 1)`: false, `(?s != ?p)`: false, `EXISTS { ?s :q ?n FILTER(?n > 1) }`: false,
	} {
		text := `SELECT ?s (COUNT(*) AS ?n) (SUM(?o) AS ?o) { ?s ?p ?o } GROUP BY ?s HAVING ` + having
		strict, err := ParseQuery(text, strictOptions)
		if err != nil {
			t.Fatal(err)
		}
		q := mustQuery(t, text)
		if _, last := q.Projection().Input.(*algebra.Filter); last != moves || reflect.DeepEqual(q, strict) == moves {
			t.Errorf("%s: got %s", having, sketch(q.Pattern))
		}
	}
}

func TestCallSites(t *testing.T) {
	q := mustQuery(t, "ASK { FILTER :f(1)\r\n FILTER(:f(2) && 'é' = <g>(:f()))\n SERVICE :s { FILTER :h() } }")
	want := []algebra.CallSite{
		{IRI: "x:f", Args: 1, Text: ":f", Line: 1, Column: 14},
		{IRI: "x:f", Args: 0, Text: ":f", Line: 2, Column: 28},
		{IRI: "x:/g", Args: 1, Text: "<g>", Line: 2, Column: 24},
	}
	for i := range q.Calls {
		q.Calls[i].Before, q.Calls[i].After = "", "" // the command's tests show these
	}
	if !reflect.DeepEqual(q.Calls, want) {
		t.Errorf("got %+v", q.Calls)
	}
}

func TestLateralScope(t *testing.T) {
	for body, valid := range map[string]bool{
		`BIND(1 AS ?o)`: false, `VALUES ?o { 1 }`: false, `SELECT (1 AS ?o) {}`: false,
		`{} UNION { OPTIONAL { SELECT * { BIND(1 AS ?o) } } }`: false, `SELECT ?o {} GROUP BY (1 AS ?o)`: false,
		`BIND(?o AS ?x)`: true, `SELECT ?x { BIND(1 AS ?o) }`: true, `MINUS { BIND(1 AS ?o) }`: true,
		`FILTER EXISTS { VALUES ?o { 1 } }`: true, `SELECT ?s { ?s :q ?o } GROUP BY ?s ORDER BY ?o`: true,
	} {
		_, err := ParseQuery("ASK { ?s :p ?o LATERAL { "+body+" } }", testOptions)
		if (err == nil) != valid || !valid && !strings.Contains(err.Error(), "?o has its value from before LATERAL") {
			t.Errorf("%s: got %v", body, err)
		}
	}
	const want = `Join(Lateral(BGP(?a <x:p> ?b), Filter(BGP(), ?b)), BGP(?b <x:q> ?c))`
	if got := sketch(mustQuery(t, `ASK { ?a :p ?b LATERAL { FILTER(?b) } ?b :q ?c }`).Pattern); got != want {
		t.Errorf("got %s", got)
	}
}
