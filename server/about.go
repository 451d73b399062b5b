package server

import (
	"encoding/json"

	"github.com/rdfstore/rdfstore/internal/query/sparql"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/store"
)

// about tells an editor, such as the query page, what it may offer.
func (x *exchange) about() error {
	if err := x.allowMethods("GET, HEAD"); err != nil {
		return err
	}
	prefixes, err := x.db.Prefixes(x.r.Context())
	if err != nil {
		return err
	}
	regimes, err := x.db.Regimes()
	if err != nil {
		return err
	}
	if prefixes == nil {
		prefixes = map[string]string{}
	}
	x.reply.setType("application/json")
	return json.NewEncoder(&x.reply).Encode(struct {
		AllowUpdate       bool              `json:"allow_update"`
		UnionDefaultGraph bool              `json:"union_default_graph"`
		Regimes           []store.Regime    `json:"regimes"`
		Prefixes          map[string]string `json:"prefixes"`
		WellKnown         map[string]string `json:"well_known_prefixes"`
		Keywords          []string          `json:"keywords"`
	}{x.AllowUpdate, x.UnionDefaultGraph, append([]store.Regime{store.Simple}, regimes...), prefixes, vocab.WellKnown, sparql.Keywords()})
}
