package kv

import (
	"errors"
	"fmt"
	"strings"
	"syscall"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// mentions looks in the text too, as Badger's wrapping defeats errors.Is.
func mentions(err error, causes ...error) bool {
	for _, cause := range causes {
		if errors.Is(err, cause) || strings.Contains(err.Error(), cause.Error()) {
			return true
		}
	}
	return false
}

// spaceError makes an error match errs.ErrNoSpace if a full disk caused it.
func spaceError(err error) error {
	if err != nil && mentions(err, diskFull...) {
		return fmt.Errorf("%w: %w", errs.ErrNoSpace, err)
	}
	return err
}

// readError blames the files for a failure to open or read them, unless it
// names a cause outside them.
func readError(err error) error {
	switch {
	case err == nil:
		return nil
	case mentions(err, diskFull...), mentions(err, accessDenied, syscall.EPERM, syscall.EROFS, syscall.EMFILE, syscall.ENFILE, syscall.ENOMEM):
		return spaceError(err)
	}
	first, _, _ := strings.Cut(err.Error(), "\n")
	return errs.Corrupt(first)
}
