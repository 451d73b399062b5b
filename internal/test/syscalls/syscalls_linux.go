package syscalls

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/sys/unix"
)

var (
	sample = flag.Int("faults", 10, "how many faults to try in each scenario; 0 for all")
	seed   = flag.Uint64("fault-seed", 1, "chooses them")
)

// Any stands for every kind of call but close. Failing them all from some point on
// leaves the files as a kill at that point would.
const Any = "any"

// Fault says which calls fail.
type Fault struct {
	Dir     string // only calls on paths that start with this count
	Call    string // such as "fsync"; or "" to count only
	Nth     int    // the first that fails, from 1
	Lasting bool   // all later ones fail too
	Errno   unix.Errno
}

func (f Fault) String() string {
	how := "once"
	if f.Lasting {
		how = "lasting"
	}
	return fmt.Sprintf("%s_%d_%s_%s", f.Call, f.Nth, unix.ErrnoName(f.Errno), how)
}

// Report tells what happened under a Fault.
type Report struct {
	Calls  map[string]int // by name, and all under Any
	Failed bool
}

// Injector is the child's connection to its parent.
type Injector struct{ socket int }

const childVariable = "RDFSTORE_TEST_SUPERVISED"

// Run calls test in a supervised child process. It must be all that a top-level
// test does. An exit or a crash of the child fails the test.
func Run(t *testing.T, test func(*Injector)) {
	if os.Getenv(childVariable) == "" {
		supervise(t)
		return
	}
	const socket = 3
	runtime.LockOSThread() // the two calls that install the filter must come from one thread
	listener, err := installFilter()
	runtime.UnlockOSThread()
	if err != nil {
		must(t, unix.Sendmsg(socket, []byte(err.Error()), nil, nil, 0))
		return
	}
	must(t, unix.Sendmsg(socket, []byte("ok"), unix.UnixRights(listener), nil, 0))
	test(&Injector{socket})
}

func supervise(t *testing.T) {
	pair, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_SEQPACKET|unix.SOCK_CLOEXEC, 0)
	must(t, err)
	defer unix.Close(pair[0])
	theirs := os.NewFile(uintptr(pair[1]), "socket")
	subtests := "" // so that one case can be run again
	if _, rest, ok := strings.Cut(flag.Lookup("test.run").Value.String(), "/"); ok {
		subtests = "/" + rest
	}
	child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$"+subtests, "-test.timeout="+flag.Lookup("test.timeout").Value.String(),
		fmt.Sprint("-test.v=", testing.Verbose()), fmt.Sprint("-faults=", *sample), fmt.Sprint("-fault-seed=", *seed))
	child.Env, child.ExtraFiles = append(os.Environ(), childVariable+"=1"), []*os.File{theirs}
	var output strings.Builder
	child.Stdout, child.Stderr = &output, &output
	must(t, child.Start())
	theirs.Close()

	greeting, rights, err := receive(pair[0])
	must(t, err)
	if len(rights) == 0 {
		must(t, child.Wait())
		t.Skipf("failing system calls needs seccomp notifications, as in Linux 5.7: %s", greeting)
	}
	defer unix.Close(rights[0])
	var s supervisor
	var serving sync.WaitGroup
	serving.Go(func() { s.serve(rights[0]) })
	for {
		var f Fault
		if request, _, err := receive(pair[0]); err != nil || json.Unmarshal(request, &f) != nil {
			break // the child has ended
		}
		reply, _ := json.Marshal(s.set(f))
		must(t, unix.Sendmsg(pair[0], reply, nil, nil, 0))
	}
	if err := child.Wait(); err != nil {
		t.Errorf("the supervised process: %v", err)
	}
	serving.Wait()
	t.Log("\n" + output.String())
}

func receive(socket int) (message []byte, fds []int, _ error) {
	message, control := make([]byte, 4096), make([]byte, unix.CmsgSpace(4))
	n, size, _, _, err := unix.Recvmsg(socket, message, control, unix.MSG_CMSG_CLOEXEC)
	if errors.Is(err, unix.EINTR) {
		return receive(socket)
	} else if err != nil {
		return nil, nil, err
	}
	if parts, _ := unix.ParseSocketControlMessage(control[:size]); len(parts) > 0 {
		fds, err = unix.ParseUnixRights(&parts[0])
	}
	return message[:n], fds, err
}

// Set replaces the fault, and tells what happened under the last one.
func (in *Injector) Set(t *testing.T, f Fault) (r Report) {
	request, _ := json.Marshal(f)
	must(t, unix.Sendmsg(in.socket, request, nil, nil, 0))
	reply, _, err := receive(in.socket)
	must(t, err)
	must(t, json.Unmarshal(reply, &r))
	return r
}

// Sweep runs a trial with no fault, to count its calls. It then runs it with each
// of those calls failed in turn, once and lastingly, or with the sample that the
// flags ask for. A trial calls start with its folder to begin failing, and the
// function that this returns to stop.
func (in *Injector) Sweep(t *testing.T, trial func(t *testing.T, f Fault, start func(dir string) (stop func()))) {
	run := func(t *testing.T, f Fault) (r Report) {
		defer in.Set(t, Fault{}) // should the trial end early
		trial(t, f, func(dir string) func() {
			f.Dir = dir
			in.Set(t, f)
			return func() { r = in.Set(t, Fault{}) }
		})
		return r
	}
	counts := run(t, Fault{}).Calls
	var faults []Fault
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		for n := 1; n <= counts[name]; n++ {
			faults = append(faults, Fault{Call: name, Nth: n, Lasting: true, Errno: errnoFor(name, n)})
			if name != Any {
				faults = append(faults, Fault{Call: name, Nth: n, Errno: errnoFor(name, n+1)})
			}
		}
	}
	if *sample > 0 {
		rand.New(rand.NewPCG(*seed, uint64(len(t.Name())))).Shuffle(len(faults), func(i, j int) { faults[i], faults[j] = faults[j], faults[i] })
		faults = faults[:min(len(faults), *sample)]
	}
	struck := 0 // background work varies, so a late call may not come
	for _, f := range faults {
		t.Run(f.String(), func(t *testing.T) {
			if run(t, f).Failed {
				struck++
			}
		})
	}
	if t.Logf("%d of %d faults struck; calls: %v", struck, len(faults), counts); struck == 0 {
		t.Error("no call was failed")
	}
}

// errnoFor goes round the errors that a call gives in practice.
func errnoFor(name string, n int) unix.Errno {
	choices := []unix.Errno{unix.EIO}
	switch name {
	case "openat":
		choices = []unix.Errno{unix.EMFILE, unix.ENOSPC, unix.EACCES}
	case "write", "pwrite", "fsync", "fdatasync", "mkdirat", "renameat":
		choices = append(choices, unix.ENOSPC)
	case "mmap":
		choices = []unix.Errno{unix.ENOMEM}
	case "flock":
		choices = []unix.Errno{unix.ENOLCK}
	}
	return choices[n%len(choices)]
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
