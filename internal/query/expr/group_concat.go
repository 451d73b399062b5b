package expr

import (
	"errors"
	"slices"
	"unsafe"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// concatenations is GROUP_CONCAT.
type concatenations struct {
	accumulator
	separator string
	groups    states[concatenation]
	keys      [KeyGroup]string // of the values being added

	// The caller charges Size only after a batch, so until the next call the text
	// that a batch adds is charged here.
	budget          Budget
	grown, reserved int64
}

// reserveStep is how much text is made between two charges.
const reserveStep = 1 << 10

var errNoMemory = errors.New("GROUP_CONCAT ran out of the query's memory")

// reserve reports whether the present batch may add so many more bytes.
func (c *concatenations) reserve(bytes int64) bool {
	c.grown += bytes
	due := c.grown - c.reserved
	if c.budget == nil || due < reserveStep {
		return true
	}
	c.reserved = c.grown
	return c.budget.Reserve(due)
}

func (c *concatenations) release() {
	if c.reserved > 0 {
		c.budget.Reserve(-c.reserved)
	}
	c.grown, c.reserved = 0, 0
}

type concatenation struct {
	text            []byte
	started, failed bool
}

func (c *concatenations) Add(groups []int32, values, weights []ids.ID) {
	c.release()
	c.failed = c.failed[:0]
	for i, group := range groups {
		if i%KeyGroup == 0 && c.keyed != nil {
			c.keyed.Keys(values[i:min(len(groups), i+KeyGroup)], &c.keys)
		}
		state := c.groups.at(group)
		if key := c.keys[i%KeyGroup]; key != "" {
			text, _ := splitKey(key)
			c.add(state, text, weightAt(weights, i))
		} else if v := c.load(values[i]); !v.hasText() {
			state.failed = true
			c.noteFailure(i, true)
		} else {
			c.add(state, c.term(v).Value(), weightAt(weights, i))
		}
	}
}

func (c *concatenations) add(state *concatenation, text string, times int64) {
	size := int64(len(text) + len(c.separator))
	switch {
	case state.failed || c.err != nil:
		return
	case size == 0:
		times = min(times, 1)
	case times > (maxString+int64(len(c.separator)-len(state.text)))/size:
		c.fail(errLongString)
		return
	case !c.reserve(times * size):
		c.fail(errNoMemory)
		return
	}
	before := cap(state.text)
	state.text = slices.Grow(state.text, int(times*size))
	for range times {
		if state.started {
			state.text = append(state.text, c.separator...)
		}
		state.text, state.started = append(state.text, text...), true
	}
	c.extra += int64(cap(state.text) - before)
}

func (c *concatenations) Merge(other Accumulator, groupOf []int32) {
	from := other.(*concatenations)
	c.fail(from.err)
	from.release()
	for i, group := range groupOf {
		c.release() // the caller has charged this text already
		state, theirs := c.groups.at(group), from.groups.at(int32(i))
		if state.failed = state.failed || theirs.failed; theirs.started {
			c.add(state, view(theirs.text), 1)
		}
	}
}

func (c *concatenations) Result(group int32) ids.ID {
	c.release()
	state := c.groups.at(group)
	if state.failed || c.err != nil {
		return ids.None
	}
	return c.id(c.register.setTerm(rdf.String(view(state.text))))
}

func (c *concatenations) Size() int64 {
	return int64(cap(c.groups))*int64(unsafe.Sizeof(concatenation{})) + c.extra
}
