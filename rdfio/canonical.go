package rdfio

import (
	"context"
	"crypto/sha256"
	"errors"
	"hash"

	"github.com/rdfstore/rdfstore/internal/format/canon"
	"github.com/rdfstore/rdfstore/rdf"
)

// CanonOptions adjusts [Canonicalize]. The zero value is ready to use.
type CanonOptions struct {
	// Hash makes the hash function that orders blank nodes. If it is nil, that is
	// SHA-256. RDFC-1.0 also names SHA-384, which is [crypto/sha512.New384].
	Hash func() hash.Hash

	// MaxSteps limits the search among blank nodes whose own quads look alike. A
	// step is one look at a neighbouring node. If it is 0, the limit is 2 million
	// steps and 100 for each quad.
	MaxSteps int64
}

// Canonicalize returns d as canonical N-Quads by RDFC-1.0, so that two datasets
// give the same text if they are equivalent, and never if they are not. It also
// returns the label, such as "c14n0", that each blank node of d has in the text.
//
// Everyday data takes about linear time. The search is exponential at worst, and
// gives a *[LimitError] past its limit, or the cause of ctx if that ends first.
//
// RDFC-1.0 does not cover triple terms. Where one holds a blank node, the labels
// come from an extension that other programs need not share.
func Canonicalize(ctx context.Context, d rdf.Dataset, options CanonOptions) (nquads []byte, labels map[rdf.Term]string, err error) {
	if options.MaxSteps < 0 {
		return nil, nil, errors.New("the limit on steps cannot be negative")
	}
	for _, q := range d {
		if err := q.Validate(); err != nil {
			return nil, nil, err
		}
	}
	if options.Hash == nil {
		options.Hash = sha256.New
	}
	return canon.Canonicalize(ctx, d, options.Hash(), options.MaxSteps)
}
