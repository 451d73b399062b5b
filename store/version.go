package store

import (
	"errors"
	"fmt"
)

// SPARQL holds a query or an update to the standard of one version, which for
// now must be "1.1". The text then needs a declaration for every prefix, its own
// or [Prefix]; LATERAL and ADJUST are syntax errors; and HAVING does not see the
// names that SELECT gives. The default, "", allows all these.
func SPARQL(version string) Option {
	return func(s *settings) {
		switch s.strict = version != ""; version {
		case "", "1.1":
		case "1.2":
			s.check("SPARQL 1.2", errors.New("this version is not supported yet; 1.1 is"))
		default:
			s.check(fmt.Sprintf("SPARQL %q", version), errors.New("there is no such version; 1.1 is supported"))
		}
	}
}
