package turtle

// The values of Options.Version.
const (
	RDF11 = "1.1"
	RDF12 = "1.2"
)

// versionDirective parses the rest of a VERSION or @version directive. The version
// is a hint, and changes nothing.
func (p *parser) versionDirective(dotted bool) bool {
	quote := p.skipSpace()
	if quote != '"' && quote != '\'' || p.at(p.pos+1) == quote && p.at(p.pos+2) == quote {
		return p.fail(p.pos, expectedVersion)
	}
	return p.shortString(quote) != nil && (!dotted || p.expect('.', "expected '.' to end the directive"))
}

// versionLine parses the VERSION directive of N-Triples and N-Quads.
func (p *parser) versionLine() bool {
	if p.pos += len("VERSION"); p.skipBlanks() != '"' {
		return p.fail(p.pos, expectedVersion)
	}
	return p.shortString('"') != nil && p.endOfLine()
}

const expectedVersion = `expected a version in one pair of quotes, such as "1.2"`
