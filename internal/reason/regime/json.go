package regime

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/internal/format/jsonread"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// rdf:JSON, from RDF 1.2, is recognised only if it is chosen. Queries do not compare
// its values, so package xsd does not have it.
var jsonType = &xsd.Datatype{IRI: vocab.RDFJSON, Space: math.MaxUint8}

// lookup returns a datatype that can be recognised, or nil.
func lookup(iri string) *xsd.Datatype {
	if iri == vocab.RDFDirLangString {
		return directedType
	}
	if iri == vocab.RDFJSON {
		return jsonType
	}
	return xsd.Lookup(iri)
}

// jsonValue returns the value of an rdf:JSON literal, as a text that only equal values share.
func jsonValue(lexical string) (xsd.Value, error) {
	v, err := jsonread.ParseValue(context.Background(), lexical)
	if err != nil {
		return xsd.Value{}, xsd.ErrIllTyped
	}
	return xsd.Value{Space: jsonType.Space, Text: string(appendJSON(nil, v))}, nil
}

// appendJSON differs from RFC 8785, since in RDF a number is a double that may be
// infinite, and -0 is not 0.
func appendJSON(dst []byte, v jsonread.Value) []byte {
	var items []string
	switch v.Kind() {
	case jsonread.String:
		return rdf.String(v.Text()).Append(dst)
	case jsonread.Number:
		f, _ := strconv.ParseFloat(v.Text(), 64)
		return append(dst, strings.Replace(strings.TrimPrefix(strconv.FormatFloat(f, 'g', -1, 64), "+"), "Inf", "1e400", 1)...)
	case jsonread.Array:
		for item := range v.Items() {
			items = append(items, string(appendJSON(nil, item)))
		}
		return append(dst, "["+strings.Join(items, ",")+"]"...)
	case jsonread.Object:
		for key, value := range v.Members() {
			items = append(items, string(appendJSON(append(appendJSON(nil, key), ':'), value)))
		}
		slices.Sort(items)
		return append(dst, "{"+strings.Join(items, ",")+"}"...)
	}
	return append(dst, v.Text()...)
}
