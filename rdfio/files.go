package rdfio

import "github.com/rdfstore/rdfstore/internal/format/input"

// Files returns the paths of the files that [ReadFile] would read for path, in its
// order. It opens none of them.
func Files(path string, options ReadOptions) ([]string, error) {
	docs, err := input.Files([]string{path}, options.internal())
	var paths []string
	for _, doc := range docs {
		paths = append(paths, doc.Name())
	}
	return paths, err
}
