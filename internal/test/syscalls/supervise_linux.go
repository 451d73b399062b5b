package syscalls

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

// call says how to find the file that a system call is about.
type call struct {
	name     string
	fd, path int // which arguments these are, or -1
}

var calls = map[int32]call{
	unix.SYS_OPENAT:     {"openat", 0, 1},
	unix.SYS_MKDIRAT:    {"mkdirat", 0, 1},
	unix.SYS_UNLINKAT:   {"unlinkat", 0, 1},
	unix.SYS_RENAMEAT:   {"renameat", 0, 1},
	unix.SYS_RENAMEAT2:  {"renameat", 0, 1},
	unix.SYS_NEWFSTATAT: {"fstatat", 0, 1},
	unix.SYS_STATFS:     {"statfs", -1, 0},
	unix.SYS_FSTAT:      {"fstat", 0, -1},
	unix.SYS_GETDENTS64: {"getdents", 0, -1},
	unix.SYS_READ:       {"read", 0, -1},
	unix.SYS_PREAD64:    {"pread", 0, -1},
	unix.SYS_WRITE:      {"write", 0, -1},
	unix.SYS_PWRITE64:   {"pwrite", 0, -1},
	unix.SYS_LSEEK:      {"lseek", 0, -1},
	unix.SYS_FSYNC:      {"fsync", 0, -1},
	unix.SYS_FDATASYNC:  {"fdatasync", 0, -1},
	unix.SYS_FTRUNCATE:  {"ftruncate", 0, -1},
	unix.SYS_FALLOCATE:  {"fallocate", 0, -1},
	unix.SYS_FLOCK:      {"flock", 0, -1},
	unix.SYS_CLOSE:      {"close", 0, -1},
	unix.SYS_MMAP:       {"mmap", 4, -1},
}

// installFilter makes every thread of this process report the calls above, and
// returns the descriptor on which they arrive.
func installFilter() (listener int, _ error) {
	filter := []unix.SockFilter{{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_ABS}} // the call's number
	for number := range calls {
		filter = append(filter,
			unix.SockFilter{Code: unix.BPF_JMP | unix.BPF_JEQ | unix.BPF_K, K: uint32(number), Jf: 1},
			unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_USER_NOTIF})
	}
	filter = append(filter, unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_ALLOW})
	if err := unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err != nil {
		return 0, err
	}
	const flags = unix.SECCOMP_FILTER_FLAG_NEW_LISTENER | unix.SECCOMP_FILTER_FLAG_TSYNC | unix.SECCOMP_FILTER_FLAG_TSYNC_ESRCH
	program := unix.SockFprog{Len: uint16(len(filter)), Filter: &filter[0]}
	fd, _, errno := unix.RawSyscall(unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, flags, uintptr(unsafe.Pointer(&program)))
	if errno != 0 {
		return 0, errno
	}
	return int(fd), nil
}

// notification and response are the kernel's seccomp_notif and seccomp_notif_resp.
type notification struct {
	id         uint64
	pid, flags uint32
	number     int32
	arch       uint32
	ip         uint64
	args       [6]uint64
}

type response struct {
	id    uint64
	value int64
	errno int32
	flags uint32
}

// supervisor is the parent's side.
type supervisor struct {
	mu     sync.Mutex
	fault  Fault
	report Report
}

// set replaces the fault, and returns what happened under the last one.
func (s *supervisor) set(f Fault) (r Report) {
	s.mu.Lock()
	defer s.mu.Unlock()
	r, s.fault, s.report = s.report, f, Report{Calls: map[string]int{}}
	return r
}

// serve answers calls until the child has gone.
func (s *supervisor) serve(listener int) {
	for {
		ready := []unix.PollFd{{Fd: int32(listener), Events: unix.POLLIN}}
		if _, err := unix.Poll(ready, -1); err == nil && ready[0].Revents&unix.POLLIN == 0 {
			return
		}
		var n notification
		if ready[0].Revents&unix.POLLIN == 0 || ioctl(listener, unix.SECCOMP_IOCTL_NOTIF_RECV, unsafe.Pointer(&n)) != 0 {
			continue
		}
		s.answer(listener, &n)
	}
}

func (s *supervisor) answer(listener int, n *notification) {
	s.mu.Lock()
	defer s.mu.Unlock()
	c, f := calls[n.number], s.fault
	counted := f.Dir != "" && strings.HasPrefix(c.file(n), f.Dir)
	inAny := c.name != "close" // a real one frees its descriptor, and so its lock, even if it fails
	nth := s.report.Calls[f.Call] + 1
	failed := counted && (f.Call == c.name || f.Call == Any && inAny) && (nth == f.Nth || nth > f.Nth && f.Lasting)
	r := response{id: n.id, flags: unix.SECCOMP_USER_NOTIF_FLAG_CONTINUE}
	if failed {
		r = response{id: n.id, errno: -int32(f.Errno)}
	}
	// If a signal has interrupted the call, this fails and the call comes again.
	if ioctl(listener, unix.SECCOMP_IOCTL_NOTIF_SEND, unsafe.Pointer(&r)) == 0 && counted {
		if s.report.Calls[c.name]++; inAny {
			s.report.Calls[Any]++
		}
		s.report.Failed = s.report.Failed || failed
	}
}

func ioctl(fd int, request uintptr, arg unsafe.Pointer) unix.Errno {
	_, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), request, uintptr(arg))
	return errno
}

// file returns the path that a call is about, or "".
func (c call) file(n *notification) (path string) {
	if c.fd >= 0 && int32(n.args[c.fd]) >= 0 {
		path, _ = os.Readlink(fmt.Sprintf("/proc/%d/fd/%d", n.pid, int32(n.args[c.fd])))
	}
	if c.path < 0 {
		return path
	}
	text := make([]byte, 512)
	local := unix.Iovec{Base: &text[0]}
	local.SetLen(len(text))
	_, _ = unix.ProcessVMReadv(int(n.pid), []unix.Iovec{local}, []unix.RemoteIovec{{Base: uintptr(n.args[c.path]), Len: len(text)}}, 0)
	name, _, _ := bytes.Cut(text, []byte{0})
	return filepath.Join(path, string(name))
}
