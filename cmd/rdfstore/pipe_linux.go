package main

import (
	"os"

	"golang.org/x/sys/unix"
)

// widenPipe lets whatever writes to f get a whole block ahead of the parser.
func widenPipe(f *os.File) {
	_, _ = unix.FcntlInt(f.Fd(), unix.F_SETPIPE_SZ, 1<<20) // it need not be a pipe
}
