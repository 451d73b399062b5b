// Package syscalls lets a test fail the real system calls that the store makes on
// its files, with no hook in the code under test. It works on Linux only.
//
// The test runs again in a child process, under a seccomp filter that hands each
// such call to the parent. The parent counts those that touch one folder, and lets
// each go on or fail as the child has asked. Unlike strace, it counts across
// threads, and can stop failing at a moment that the test chooses.
package syscalls
