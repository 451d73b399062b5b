package bulk

import "github.com/rdfstore/rdfstore/internal/term/ids"

// mergeStreams returns the keys of all the streams as one.
func mergeStreams(streams []keyStream) keyStream {
	if len(streams) == 1 {
		return streams[0]
	}
	m := &merger{waiting: streams, out: make([]ids.Key, streamKeys)}
	return m.next
}

// merger keeps its inputs in a binary heap, by first key. It is written out
// because container/heap would cost several indirect calls for each key.
type merger struct {
	waiting []keyStream // not read from yet
	heap    []*mergeInput
	out     []ids.Key
}

type mergeInput struct {
	keys []ids.Key // never empty while in the heap
	next keyStream
}

func (m *merger) start() error {
	for _, next := range m.waiting {
		keys, err := next()
		if err != nil {
			return err
		}
		if len(keys) > 0 {
			m.heap = append(m.heap, &mergeInput{keys, next})
		}
	}
	m.waiting = nil
	for i := len(m.heap)/2 - 1; i >= 0; i-- {
		m.sink(i)
	}
	return nil
}

func (m *merger) next() (_ []ids.Key, err error) {
	if m.waiting != nil {
		if err := m.start(); err != nil {
			return nil, err
		}
	}
	n := 0
	for n < len(m.out) && len(m.heap) > 0 {
		top := m.heap[0]
		taken := copy(m.out[n:], top.keys[:m.lead(len(m.out)-n)])
		if n, top.keys = n+taken, top.keys[taken:]; len(top.keys) == 0 {
			if top.keys, err = top.next(); err != nil {
				return nil, err
			}
		}
		if len(top.keys) == 0 {
			m.heap[0], m.heap = m.heap[len(m.heap)-1], m.heap[:len(m.heap)-1]
		}
		m.sink(0)
	}
	return m.out[:n], nil
}

// lead returns how many keys of the top input, up to limit, come before all
// others. IDs follow the input's order, so runs overlap little and leads are long.
func (m *merger) lead(limit int) int {
	keys := m.heap[0].keys
	keys = keys[:min(limit, len(keys))]
	if len(m.heap) == 1 {
		return len(keys)
	}
	rival := &m.heap[m.lesserChild(0)].keys[0]
	for n := 1; n < len(keys); n++ {
		if keys[n].Compare(rival) > 0 {
			return n
		}
		if n == 1 && keys[len(keys)-1].Compare(rival) <= 0 {
			break
		}
	}
	return len(keys)
}

func (m *merger) less(i, j int) bool { return m.heap[i].keys[0].Compare(&m.heap[j].keys[0]) < 0 }

func (m *merger) lesserChild(i int) int {
	child := 2*i + 1
	if child+1 < len(m.heap) && m.less(child+1, child) {
		return child + 1
	}
	return child
}

func (m *merger) sink(i int) {
	for 2*i+1 < len(m.heap) {
		child := m.lesserChild(i)
		if !m.less(child, i) {
			return
		}
		m.heap[i], m.heap[child], i = m.heap[child], m.heap[i], child
	}
}
