package exec

// newAscendingTable returns a rowTable that hashes nothing for as long as its keys
// come in order. Until [rowTable.hashAll] it is for one goroutine, even when frozen.
func (q *query) newAscendingTable(width int) *rowTable {
	t := q.newRowTable(width)
	t.ascending = width > 0
	return t
}

// numberAscending is number for keys that go on ascending. It reports whether all
// of the batch did.
func (t *rowTable) numberAscending(keys *batch, numbers []int32) bool {
	t.rows = growBorrowing(t.q, t.rows, keys.n*t.width)
	for row := range keys.n {
		isNew := t.n == 0
		if !isNew {
			for i, last := range t.rows[len(t.rows)-t.width:] {
				id := keys.cols[i][row]
				if id < last {
					return false
				}
				if isNew = id > last; isNew {
					break
				}
			}
		}
		if isNew {
			for _, column := range keys.cols {
				t.rows = append(t.rows, column[row])
			}
			t.n++
		}
		numbers[row] = t.n - 1
	}
	return true
}

// hashAll turns an ascending table into an ordinary one.
func (t *rowTable) hashAll() {
	keys := t.rows
	t.ascending, t.rows, t.n, t.expected = false, keys[:0], 0, max(t.expected, float64(t.n))
	for ; len(keys) > 0; keys = keys[t.width:] {
		t.add(keys[:t.width:t.width])
	}
}
