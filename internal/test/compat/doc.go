// Package compat holds only tests: those of what a release promises. They check
// the public API against its record, the import rules, the stored format against
// a kept store, and the code in the manual.
package compat
