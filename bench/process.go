package main

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"
)

// usage is what a process took. Memory is in bytes, and 0 where the system has
// no /proc to read it from.
type usage struct {
	Time                time.Duration
	CPU                 time.Duration // user and system, once it has ended
	Resident, Anonymous int64         // peaks
}

// process is a running child whose memory is watched.
type process struct {
	cmd    *exec.Cmd
	output bytes.Buffer // its standard error; read it after done
	done   chan struct{}
	err    error

	mu    sync.Mutex
	usage usage
}

// command returns a command that is asked to stop, and then killed, when ctx ends.
func command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 20 * time.Second
	return cmd
}

// start runs cmd, and looks at its memory at the given interval.
func start(cmd *exec.Cmd, interval time.Duration) (*process, error) {
	p := &process{cmd: cmd, done: make(chan struct{})}
	cmd.Stderr = &p.output
	began := time.Now()
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	go func() {
		if err := cmd.Wait(); err != nil {
			said := strings.TrimSpace(p.output.String())
			p.err = fmt.Errorf("%s: %w: %s", filepath.Base(cmd.Path), err, said[max(0, len(said)-2000):])
		}
		p.mu.Lock()
		p.usage.Time = time.Since(began)
		p.mu.Unlock()
		close(p.done)
	}()
	go func() {
		for tick := time.Tick(interval); ; {
			select {
			case <-tick:
				p.sample()
			case <-p.done:
				return
			}
		}
	}()
	return p, nil
}

// sample returns the usage so far.
func (p *process) sample() usage {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.usage.Time > 0 {
		return p.usage // it has ended, and its number may be another's
	}
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	p.usage.Resident = max(p.usage.Resident, statusBytes(string(status), "VmHWM:"))
	p.usage.Anonymous = max(p.usage.Anonymous, statusBytes(string(status), "RssAnon:"))
	return p.usage
}

func statusBytes(status, field string) int64 {
	_, rest, _ := strings.Cut(status, field)
	number, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
	kibibytes, _ := strconv.ParseInt(number, 10, 64)
	return kibibytes << 10
}

// execute runs cmd to its end.
func execute(cmd *exec.Cmd) (usage, error) {
	p, err := start(cmd, 20*time.Millisecond)
	if err != nil {
		return usage{}, err
	}
	<-p.done
	u := p.sample()
	if state := cmd.ProcessState; state != nil {
		u.CPU = state.UserTime() + state.SystemTime()
	}
	return u, p.err
}

// daemon is a server that the benchmark has started.
type daemon struct {
	*process
	cancel context.CancelFunc
}

// startDaemon runs a server in dir, and waits until it listens at each address.
func startDaemon(ctx context.Context, dir string, addresses []string, program string, args ...string) (*daemon, error) {
	ctx, cancel := context.WithCancel(ctx)
	cmd := command(ctx, program, args...)
	cmd.Dir = dir
	p, err := start(cmd, time.Second)
	if err != nil {
		cancel()
		return nil, err
	}
	for len(addresses) > 0 {
		select {
		case <-p.done:
			cancel()
			return nil, fmt.Errorf("%s ended before it listened: %w", program, p.err)
		case <-time.After(50 * time.Millisecond):
		}
		if conn, err := net.Dial("tcp", addresses[0]); err == nil {
			conn.Close()
			addresses = addresses[1:]
		}
	}
	return &daemon{p, cancel}, nil
}

func (d *daemon) stop() {
	d.cancel()
	<-d.done
}

// freeAddresses returns n loopback addresses that nothing listens at.
func freeAddresses(n int) ([]string, error) {
	var addresses []string
	for range n {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			return nil, err
		}
		defer listener.Close()
		addresses = append(addresses, listener.Addr().String())
	}
	return addresses, nil
}
