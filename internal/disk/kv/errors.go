package kv

import (
	"errors"
	"fmt"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// SpaceError makes err, which may be nil, match errs.ErrNoSpace if a full disk caused it.
func SpaceError(err error) error {
	for _, cause := range diskFull {
		if errors.Is(err, cause) && !errors.Is(err, errs.ErrNoSpace) {
			return fmt.Errorf("%w: %w", errs.ErrNoSpace, err)
		}
	}
	return err
}
