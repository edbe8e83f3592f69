package integration

import (
	"fmt"
	"io"
	"net"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// natsServer is a server that daemons join, and that can be restarted.
type natsServer struct {
	t       testing.TB
	options server.Options
	*server.Server
}

func startNATS(t testing.TB) *natsServer { return startNATSWith(t, server.Options{}) }

func startNATSWith(t testing.TB, o server.Options) *natsServer {
	o.Host, o.Port, o.JetStream, o.StoreDir, o.NoSigs, o.NoLog = "127.0.0.1", server.RANDOM_PORT, true, t.TempDir(), true, true
	s := &natsServer{t: t, options: o}
	s.start()
	s.options.Port = s.Addr().(*net.TCPAddr).Port
	t.Cleanup(s.stop)
	return s
}

func (s *natsServer) start() {
	s.Server = must(server.NewServer(s.options.Clone()))
	s.Start()
	if !s.ReadyForConnections(time.Minute) {
		s.t.Fatal("NATS did not start")
	}
}

func (s *natsServer) stop() {
	s.Shutdown()
	s.WaitForShutdown()
}

// startSystemNATS starts the nats-server on the PATH, and returns its URL.
func startSystemNATS(t *testing.T) string {
	d := spawn(t, exec.Command(tool(t, "nats-server"), "-js", "-a", "127.0.0.1", "-p", "-1", "-sd", t.TempDir()))
	_, address, _ := strings.Cut(d.await("Listening for client connections"), " on ")
	d.await("Server is ready")
	return "nats://" + address
}

// serveNATS is the variable that makes the test binary a server of the version that flowd embeds. It names a configuration.
const serveNATS = "TEST_NATS_CONFIG"

func runNATS(path string) {
	s := must(server.NewServer(must(server.ProcessConfigFile(path))))
	s.ConfigureLogger()
	s.Start()
	s.WaitForShutdown()
}

// reservations are kept from the collector, which would close them.
var reservations sync.Map

// freeAddress is for servers that must know their ports before they start, or come back on the same one.
// A connection that was accepted there stays open. The system then gives the port to nobody else, but a server can
// still ask for it.
func freeAddress() string {
	l := must(net.Listen("tcp", "127.0.0.1:0"))
	defer l.Close()
	reservations.Store(must(net.Dial("tcp", l.Addr().String())), must(l.Accept()))
	return l.Addr().String()
}

// members starts three daemons whose embedded servers form a cluster.
func members(t testing.TB, settings ...string) (daemons map[string]*daemon, urls string) {
	names, list := []string{"a", "b", "c"}, ""
	for _, name := range names {
		list += fmt.Sprintf("{name: %s, route: '%s'},", name, freeAddress())
	}
	daemons = map[string]*daemon{}
	for _, name := range names {
		member := []string{"NAME=" + name, "CLUSTER_MEMBERS=[" + list + "]", "CLUSTER_USER=route", "CLUSTER_PASSWORD=s3cret"}
		daemons[name] = launch(t, append(member, settings...)...)
	}
	for _, d := range daemons {
		urls += d.ready().nats + ","
	}
	return daemons, strings.TrimSuffix(urls, ",")
}

// proxy is a link that can be cut: while it is, bytes are lost and nothing is closed. It can be made slow too.
type proxy struct {
	url string
	// delay is the time.Duration that bytes take in each direction.
	delay atomic.Int64

	mu    sync.Mutex
	cut   bool
	stale []net.Conn // those that have lost bytes
}

func startProxy(t *testing.T, target string) *proxy {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	t.Cleanup(func() { listener.Close() })
	p := &proxy{url: "nats://" + listener.Addr().String()}
	go func() {
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			far, err := net.Dial("tcp", target)
			if err != nil {
				near.Close()
				continue
			}
			go p.pipe(near, far)
			go p.pipe(far, near)
		}
	}()
	return p
}

func (p *proxy) pipe(from, to net.Conn) {
	type parcel struct {
		data []byte
		due  time.Time
	}
	underWay := make(chan parcel, 1024)
	defer close(underWay)
	go func() {
		defer to.Close()
		for parcel := range underWay {
			time.Sleep(time.Until(parcel.due))
			_, _ = to.Write(parcel.data) // The other direction notices a closed link.
		}
	}()
	_, _ = io.Copy(writerFunc(func(data []byte) (int, error) {
		p.mu.Lock()
		cut := p.cut
		if cut {
			p.stale = append(p.stale, from, to)
		}
		p.mu.Unlock()
		if !cut {
			underWay <- parcel{slices.Clone(data), time.Now().Add(time.Duration(p.delay.Load()))}
		}
		return len(data), nil
	}), from)
}

func (p *proxy) set(cut bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, conn := range p.stale {
		conn.Close()
	}
	p.cut, p.stale = cut, nil
}

type writerFunc func([]byte) (int, error)

func (w writerFunc) Write(data []byte) (int, error) { return w(data) }
