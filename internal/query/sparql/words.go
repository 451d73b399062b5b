package sparql

import (
	"maps"
	"slices"
)

// Keywords returns every word of the grammar but "a", sorted and in upper case.
func Keywords() []string { return slices.Sorted(maps.Keys(keywords)) }
