package input

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Files returns a document for each path that is a file, and for each RDF file
// at any depth in each path that is a folder, in order of name. It opens none.
func Files(paths []string, o Options) ([]*Document, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	var docs []*Document
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil {
			return nil, err
		}
		if !info.IsDir() {
			docs = append(docs, fileDocument(path, info, o))
			continue
		}
		found, err := folderDocuments(path, info, o)
		if err != nil {
			return nil, err
		}
		docs = append(docs, found...)
	}
	return docs, nil
}

func fileDocument(path string, info fs.FileInfo, o Options) *Document {
	o.Name = path
	return &Document{options: o, path: path, size: sizeOf(info)}
}

func sizeOf(info fs.FileInfo) int64 {
	if info.Mode().IsRegular() {
		return info.Size()
	}
	return -1
}

func folderDocuments(path string, info fs.FileInfo, o Options) ([]*Document, error) {
	w := walker{options: o}
	if err := w.walk(path, []fs.FileInfo{info}); err != nil {
		return nil, err
	}
	switch {
	case len(w.named) == 0 && len(w.others) == 0:
		return nil, fmt.Errorf("%s: the folder holds no files", path)
	case len(w.named) == 0 && o.Format == "":
		return nil, fmt.Errorf("%s: no file in the folder has an RDF file's name; to read them all, name their format", path)
	case len(w.named) == 0:
		return w.others, nil
	case len(w.others) > 0 && o.OnWarning != nil:
		o.OnWarning(fmt.Sprintf("%s: left out %d of %d files, such as %s, whose names are not those of RDF files",
			path, len(w.others), len(w.others)+len(w.named), w.others[0].Name()))
	}
	return w.named, nil
}

// walker lists the files in a folder. It leaves out hidden ones and follows
// symbolic links.
type walker struct {
	options       Options
	named, others []*Document // with and without an RDF extension
}

func (w *walker) walk(dir string, ancestors []fs.FileInfo) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		path := filepath.Join(dir, entry.Name())
		format, _ := formatOfFile(entry.Name())
		switch info, err := os.Stat(path); {
		case err != nil && format != "":
			return err
		case err != nil:
		case info.IsDir():
			if slices.ContainsFunc(ancestors, func(a fs.FileInfo) bool { return os.SameFile(a, info) }) {
				continue
			}
			if err := w.walk(path, append(ancestors, info)); err != nil {
				return err
			}
		case !info.Mode().IsRegular():
		case format != "":
			w.named = append(w.named, fileDocument(path, info, w.options))
		default:
			w.others = append(w.others, fileDocument(path, info, w.options))
		}
	}
	return nil
}
