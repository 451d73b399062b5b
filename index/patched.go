package index

// PatchedLeaves returns how many leaves Save would rewrite. It reads nothing.
func (s *Set) PatchedLeaves() (n int) {
	for _, t := range s.all() {
		present, _ := t.roots()
		n += patchedLeaves(present.node, present.height)
	}
	return n
}

func patchedLeaves(at *node, height int) (n int) {
	switch {
	case at == nil || at.ref != 0:
		return 0
	case height == 0:
		return 1
	}
	for _, child := range at.page.Load().nodes {
		n += patchedLeaves(child, height-1)
	}
	return n
}
