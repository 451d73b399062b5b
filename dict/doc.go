// Package dict maps terms to 64-bit IDs and back. It is part of the engine, not
// of the public API: only package store can drive it.
//
// A View is one immutable version of the dictionary, and a Writer makes the
// next. IRIs, literals and triple terms are numbered in a sequence each. The older part of a
// sequence is stored in blobs: blocks of terms in order of number, and hash runs
// that lead from a term to its number. The newer part, the tail, is in memory
// until a flush, and the caller keeps it durable by logging it.
//
// Terms come and go as term keys (package termkey). The stored format is
// described in docs/dictionary.md.
package dict
