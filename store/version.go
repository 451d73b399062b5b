package store

import (
	"errors"
	"fmt"

	"github.com/rdfstore/rdfstore/internal/query/sparql"
)

// SPARQL holds a query or an update to the standard of one version, "1.1" or "1.2".
// The text then needs a declaration for every prefix, its own or [Prefix]; LATERAL
// and ADJUST are syntax errors; and HAVING does not see the names that SELECT gives.
//
// The default, "", allows all these and the syntax of both versions. Where the two
// differ, a text then means what it does in 1.1, unless it declares VERSION "1.2".
func SPARQL(version string) Option {
	return func(s *settings) {
		if s.version = version; version != "" && version != sparql.Version11 && version != sparql.Version12 {
			s.check(fmt.Sprintf("SPARQL %q", version), errors.New("there is no such version; 1.1 and 1.2 are supported"))
		}
	}
}
