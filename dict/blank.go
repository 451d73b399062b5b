package dict

import (
	"fmt"
	"strconv"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
)

// labelPrefix starts the label of every blank node of one store. It is random,
// so a label that someone makes up, or takes from another store, names none.
func labelPrefix(seed uint64) string { return fmt.Sprintf("s%016xn", seed) }

// blankKey returns the key of blank node n, or "" if there is none.
func (v *View) blankKey(n uint64) string {
	if n < 1 || n > v.blanks {
		return ""
	}
	var buf [48]byte
	return string(strconv.AppendUint(append(append(buf[:0], termkey.Blank), v.labelPrefix...), n, 10))
}

func (v *View) blankOfLabel(label []byte) ids.ID {
	cut := len(v.labelPrefix)
	if len(label) <= cut || string(label[:cut]) != v.labelPrefix || label[cut] == '0' {
		return ids.None
	}
	n, err := strconv.ParseUint(string(label[cut:]), 10, 64)
	if err != nil || n > v.blanks {
		return ids.None
	}
	return ids.Make(ids.Blank, n)
}
