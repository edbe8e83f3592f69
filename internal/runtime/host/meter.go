package host

import (
	"strconv"
	"sync/atomic"
	"time"

	"github.com/flowd-engine/flowd/internal/runtime/transport"
)

// meter counts what some actors do.
type meter struct{ work, wait, messages, bytes atomic.Int64 }

// total is that of all hosts that this process has had.
var total meter

// Total returns what all actors of this process have done.
func Total() transport.Load { return total.load() }

func (m *meter) load() transport.Load {
	return transport.Load{
		Work: time.Duration(m.work.Load()), Wait: time.Duration(m.wait.Load()), Messages: m.messages.Load(),
		Bytes: m.bytes.Load(),
	}
}

func (m *meter) add(l transport.Load) {
	for _, counted := range [...]*meter{m, &total} {
		counted.work.Add(int64(l.Work))
		counted.wait.Add(int64(l.Wait))
		counted.messages.Add(l.Messages)
		counted.bytes.Add(l.Bytes)
	}
}

// Endpoint returns the latest of one endpoint of the run. The host must be that of endpoint 0.
func (h *Host) Endpoint(number int) transport.Peer {
	if number == 0 {
		return transport.Peer{Load: h.meter.load()}
	}
	return h.remote.endpoint.Peer(strconv.Itoa(number))
}
