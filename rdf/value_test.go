package rdf_test

import (
	"encoding/json"
	"errors"
	"math"
	"math/big"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/rdfstore/rdfstore/rdf"
)

func TestDecimalsDatesAndDurations(t *testing.T) {
	const xsd = "http://www.w3.org/2001/XMLSchema#"
	for _, c := range []struct {
		got               rdf.Term
		lexical, datatype string
	}{
		{rdf.Decimal(big.NewRat(1999, 100)), "19.99", "decimal"},
		{rdf.Decimal(big.NewRat(-200, 1)), "-200.0", "decimal"},
		{rdf.Decimal(new(big.Rat)), "0.0", "decimal"},
		{rdf.Decimal(big.NewRat(2, 3)), "0.6666666666666666666666666666666667", "decimal"},
		{rdf.Date(time.Date(2024, 2, 29, 23, 30, 0, 0, time.FixedZone("", -5*3600))), "2024-02-29", "date"},
		{rdf.Date(time.Date(-44, 3, 15, 0, 0, 0, 0, time.UTC)), "-0044-03-15", "date"},
		{rdf.Duration(0), "PT0S", "dayTimeDuration"},
		{rdf.Duration(48 * time.Hour), "P2D", "dayTimeDuration"},
		{rdf.Duration(-90 * time.Minute), "-PT1H30M", "dayTimeDuration"},
		{rdf.Duration(time.Nanosecond), "PT0.000000001S", "dayTimeDuration"},
		{rdf.Duration(math.MinInt64), "-P106751DT23H47M16.854775808S", "dayTimeDuration"},
	} {
		if want := rdf.Literal(c.lexical, xsd+c.datatype); c.got != want {
			t.Errorf("got %s, want %s", c.got, want)
		}
	}
}

func TestQuadsSurviveJSON(t *testing.T) {
	text := rapid.OneOf(rapid.String(), rapid.StringOf(rapid.SampledFrom([]rune("\"\\<> @^_:?u0\n\t\x00\x7f\u0085\uFFFDé😀"))))
	term := rapid.Custom(func(t *rapid.T) rdf.Term {
		a, b := text.Draw(t, "value"), text.Draw(t, "extra")
		terms := []rdf.Term{{}, rdf.IRI(a), rdf.Blank(a), rdf.Var(a), rdf.String(a), rdf.LangString(a, b), rdf.Literal(a, b)}
		return rapid.SampledFrom(terms).Draw(t, "term")
	})
	rapid.Check(t, func(t *rapid.T) {
		want := rdf.Quad{Subject: term.Draw(t, "s"), Predicate: term.Draw(t, "p"), Object: term.Draw(t, "o"), Graph: term.Draw(t, "g")}
		got := rdf.Quad{Graph: rdf.IRI("urn:stale")}
		data, err := json.Marshal(want)
		if err = errors.Join(err, json.Unmarshal(data, &got)); err != nil || got != want {
			t.Fatalf("%s came back as %s, error %v", data, got, err)
		}
	})
}

func TestUnmarshalRefusesOtherText(t *testing.T) {
	for _, text := range []string{
		"plain", "http://example.org/a", "<a", "<a b>", "<a> <b>", `"open`, `"a"b`, `"a"@`, `"a"^^b`, `"a"^^<>`, `"a"<b>`,
		`"\x41"`, `"\u12"`, `"\uD800"`, `"\`, "\"\xff\"", "_:a b", "<",
	} {
		term := rdf.Integer(1)
		if err := term.UnmarshalText([]byte(text)); !errors.Is(err, rdf.ErrInvalid) || term != rdf.Integer(1) {
			t.Errorf("%q gave %s, error %v", text, term, err)
		}
	}
}
