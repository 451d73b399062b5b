package expr

import (
	endian "encoding/binary"

	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// The first byte of an order key. A literal adds its xsd.Space to orderLiteral.
const (
	orderUnbound = iota
	orderBlank
	orderIRI
	orderLiteral
	orderOpaque = 0xfe
	orderTriple = 0xff
)

// appendOrderKey gives equal values, such as 1 and 1.0, equal keys, so that the
// next condition of an ORDER BY decides between them.
func (r *reader) appendOrderKey(dst []byte, v *value) []byte {
	switch {
	case v == nil:
		return append(dst, orderUnbound)
	case v.kind() == rdf.KindBlank:
		return endian.BigEndian.AppendUint64(append(dst, orderBlank), uint64(r.id(v)))
	case v.kind() == rdf.KindTriple:
		return r.appendTripleKey(dst, v, true)
	case v.kind() == rdf.KindIRI:
		return xsd.AppendTextKey(append(dst, orderIRI), r.term(v).Value())
	}
	switch t := r.typed(v); t.Space {
	case xsd.NoSpace:
		literal := r.term(v)
		return xsd.AppendTextKey(xsd.AppendTextKey(append(dst, orderOpaque), literal.Datatype()), literal.Value())
	case xsd.String, xsd.LangString: // together, as a reader would sort them
		dst = t.AppendSortKey(append(dst, orderLiteral+byte(xsd.String)))
		return append(append(dst, t.Language...), 0)
	default:
		return t.AppendSortKey(append(dst, orderLiteral+byte(t.Space)))
	}
}
