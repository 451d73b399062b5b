package expr

import (
	"unsafe"

	"github.com/rdfstore/rdfstore/internal/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// concatenations is GROUP_CONCAT.
type concatenations struct {
	accumulator
	separator string
	groups    states[concatenation]
}

type concatenation struct {
	text            []byte
	started, failed bool
}

func (c *concatenations) Add(groups []int32, values, weights []ids.ID) {
	for i, group := range groups {
		state, v := c.groups.at(group), c.load(values[i])
		if v == nil || v.kind() == rdf.KindBlank {
			state.failed = true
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
	}
	before := cap(state.text)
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
	for i, group := range groupOf {
		state, theirs := c.groups.at(group), from.groups.at(int32(i))
		if state.failed = state.failed || theirs.failed; theirs.started {
			c.add(state, view(theirs.text), 1)
		}
	}
}

func (c *concatenations) Result(group int32) ids.ID {
	state := c.groups.at(group)
	if state.failed {
		return ids.None
	}
	return c.terms.ID(rdf.String(string(state.text)))
}

func (c *concatenations) Size() int64 {
	return int64(cap(c.groups))*int64(unsafe.Sizeof(concatenation{})) + c.extra
}
