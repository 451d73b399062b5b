package main

import (
	"os"

	"golang.org/x/term"
)

// terminalWidth returns the columns of f, or 0 if it is no terminal.
func terminalWidth(f *os.File) int {
	width, _, err := term.GetSize(int(f.Fd()))
	if err != nil {
		return 0
	}
	return width
}
