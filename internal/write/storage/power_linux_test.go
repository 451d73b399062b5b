package storage

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

var (
	cuts       = flag.Int("cuts", 2, "how many times the power test cuts the power")
	fileSystem = flag.String("fs", "ext4", "the file system for that")
)

// A loop device writes to its image only what the file system has sent it. So a
// copy of the image lacks all that was still in memory, as a disk would that lost
// power. Each round goes on from the last one's copy.
func TestPowerCuts(t *testing.T) {
	scratch := t.TempDir()
	disk, image, cut := filepath.Join(scratch, "disk"), filepath.Join(scratch, "image"), filepath.Join(scratch, "cut")
	command := func(name string, args ...string) error {
		if out, err := exec.Command(name, args...).CombinedOutput(); err != nil {
			return fmt.Errorf("%s: %w: %s", name, err, out)
		}
		return nil
	}
	options := "loop,discard"
	if *fileSystem == "ext4" {
		options += ",noauto_da_alloc" // or it would make up for a missing sync before a rename
	}
	mount := func() error { return command("mount", "-o", options, image, disk) }
	noError(t, os.Mkdir(disk, 0o777))
	noError(t, command("truncate", "-s", "320M", image))
	err := command("mkfs."+*fileSystem, "-q", image)
	if err == nil {
		err = mount()
	}
	if err != nil {
		t.Skipf("power cuts need the right to mount a loop device: %v", err)
	}
	defer func() { _ = unix.Unmount(disk, unix.MNT_DETACH) }()

	dir, step := filepath.Join(disk, "new", "store"), 0
	noError(t, openDir(t, dir, Options{}).Close())
	for round := range *cuts {
		step = max(step, runAndKill(t, dir, rand.IntN(4)*rand.IntN(20), rand.N(100*time.Millisecond)))
		// The file system may write by itself meanwhile, and a torn copy is no disk's state.
		for same := false; !same; {
			noError(t, command("cp", "--sparse=always", image, cut))
			same = command("cmp", "-s", image, cut) == nil
		}
		noError(t, unix.Unmount(disk, 0))
		noError(t, os.Rename(cut, image))
		noError(t, mount())
		if checkSurvivor(t, dir, Options{ReadOnly: round%2 == 0}, step); t.Failed() {
			t.Fatalf("in round %d", round)
		}
	}
	t.Logf("%d cuts on %s, %d acknowledged commits", *cuts, *fileSystem, step)
}
