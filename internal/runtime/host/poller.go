package host

import (
	"os"
	"runtime"
)

// poller lets the connection to NATS write and read, on a machine whose cores are all busy with actors.
//
// Go looks at the network only when a core has nothing to run, or else every 10 ms. Yielding does not
// help, since the dispatcher is then the next to run. So it waits for a byte that it has written to a pipe:
// the scheduler must look at the network to find that byte, and finds the connection's data with it.
type poller struct {
	in    *os.File
	heard chan struct{}
}

// newPoller returns nil if the system has no pipe to spare. The connection then gets its turn more seldom.
func newPoller() *poller {
	out, in, err := os.Pipe()
	if err != nil {
		return nil
	}
	p := &poller{in: in, heard: make(chan struct{})}
	go func() {
		defer close(p.heard)
		defer out.Close()
		for signal := make([]byte, 1); ; p.heard <- struct{}{} {
			if _, err := out.Read(signal); err != nil {
				return
			}
		}
	}()
	return p
}

func (p *poller) poll() {
	runtime.Gosched() // What the actors have sent goes out, and the pipe's reader falls asleep.
	if _, err := p.in.Write([]byte{0}); err == nil {
		<-p.heard
	}
	runtime.Gosched() // What has come in reaches the queue.
}

func (p *poller) close() { p.in.Close() }
