package broker

import (
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"strconv"
	"time"

	"github.com/gofrs/flock"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/config"
)

// Server is the embedded NATS server, with its data folder.
type Server struct {
	nats *server.Server
	lock *flock.Flock
}

// Start starts the server of a configuration that has passed [config.Config.ForDaemon].
func Start(c config.Config, log *slog.Logger) (_ *Server, err error) {
	options, err := serverOptions(c)
	if err != nil {
		return nil, err
	}
	s := new(Server)
	s.lock, err = lockFolder(c.DataDir)
	if err != nil {
		return nil, err
	}
	s.nats, err = server.NewServer(options)
	if err != nil {
		return nil, errors.Join(err, s.lock.Unlock())
	}
	logger := serverLog{log.With("from", "nats"), make(chan error, 1)}
	s.nats.SetLogger(logger, false, false)
	s.nats.Start()
	for !s.nats.ReadyForConnections(20 * time.Millisecond) {
		select {
		case err := <-logger.fatal:
			s.Stop()
			return nil, err
		default:
		}
	}
	return s, nil
}

// URL returns where clients connect.
func (s *Server) URL() string { return s.nats.ClientURL() }

// Storage returns the most bytes that the server will store.
func (s *Server) Storage() config.Bytes { return config.Bytes(s.nats.JetStreamConfig().MaxStore) }

// Connect connects from within the process, where TLS has nothing to protect.
func (s *Server) Connect(c config.NATS, more ...nats.Option) (*nats.Conn, error) {
	c.TLS = config.TLS{}
	return Connect(c, append(more, nats.InProcessServer(s.nats), nats.IgnoreDiscoveredServers())...)
}

// Stop stops the server and frees the data folder.
func (s *Server) Stop() {
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		s.nats.Shutdown()
	}()
	// The server closes its store, and then its listener. After that it only waits for peers that do not read.
	const grace = 500 * time.Millisecond
	for listening := true; listening; {
		listening = s.nats.Addr() != nil
		select {
		case <-stopped:
			listening = false
		case <-time.After(grace):
		}
	}
	_ = s.lock.Unlock() // the end of the process frees it too
}

func serverOptions(c config.Config) (o *server.Options, err error) {
	o = &server.Options{
		ServerName: c.Name, NoSigs: true,
		JetStream: true, StoreDir: c.DataDir, JetStreamMaxStore: storageLimit(c), SyncAlways: true,
		JetStreamDomain: c.NATS.Domain, StreamMaxBufferedSize: writeBuffer(c.Jobs.Memory),
		Authorization: c.NATS.Token, Username: c.NATS.User, Password: c.NATS.Password,
	}
	o.Host, o.Port = hostPort(c.NATS.Listen)
	if t := c.NATS.TLS; t.Cert != "" {
		o.TLSConfig, err = ServerTLS(config.TLS{Cert: t.Cert, Key: t.Key})
		if err != nil {
			return nil, fmt.Errorf("nats.tls: %w", err)
		}
	}
	for _, m := range c.Cluster.Members {
		route := &url.URL{Scheme: "nats", Host: m.Route}
		if c.Cluster.User != "" {
			route.User = url.UserPassword(c.Cluster.User, c.Cluster.Password)
		}
		o.Routes = append(o.Routes, route)
		if m.Name == c.Name {
			o.Cluster = server.ClusterOpts{
				Name: "flowd", Username: c.Cluster.User, Password: c.Cluster.Password, PingInterval: 2 * time.Second,
			}
			o.Cluster.Host, o.Cluster.Port = hostPort(m.Route)
		}
	}
	if t := c.Cluster.TLS; t.Cert != "" && o.Routes != nil {
		o.Cluster.TLSConfig, err = ServerTLS(t)
		if err != nil {
			return nil, fmt.Errorf("cluster.tls: %w", err)
		}
		o.Cluster.TLSConfig.RootCAs = o.Cluster.TLSConfig.ClientCAs
	}
	return o, nil
}

// storageLimit is jobs.storage, unless the folder holds too much for that. A server that starts
// past its limit refuses every write, so the jobs in it could never finish.
func storageLimit(c config.Config) int64 {
	if c.Jobs.Storage == 0 {
		return 0 // The server then takes a share of the free disk.
	}
	if held := folderSize(c.DataDir); held > int64(c.Jobs.Storage) {
		return 2 * held
	}
	return int64(c.Jobs.Storage)
}

// writeBuffer bounds what a stream holds in memory for its disk. Only clients that do not pace their uploads fill it.
func writeBuffer(budget config.Bytes) int64 {
	const least, most = 32 << 20, 1 << 30
	return min(max(int64(budget)/4, least), most)
}

// ServerTLS loads a listener's certificate. With an authority, its clients need one too.
func ServerTLS(t config.TLS) (*tls.Config, error) {
	return server.GenTLSConfig(&server.TLSConfigOpts{CertFile: t.Cert, KeyFile: t.Key, CaFile: t.CA, Verify: t.CA != ""})
}

// hostPort splits a checked address. Port 0 lets the system pick.
func hostPort(address string) (string, int) {
	host, digits, _ := net.SplitHostPort(address)
	if port, _ := strconv.Atoi(digits); port != 0 {
		return host, port
	}
	return host, server.RANDOM_PORT
}

// serverLog passes the server's log on, and keeps a fatal line: that is the only
// way in which it reports a busy port.
type serverLog struct {
	log   *slog.Logger
	fatal chan error
}

func (l serverLog) Noticef(format string, v ...any) { l.log.Debug(fmt.Sprintf(format, v...)) }
func (l serverLog) Warnf(format string, v ...any)   { l.log.Warn(fmt.Sprintf(format, v...)) }
func (l serverLog) Errorf(format string, v ...any)  { l.log.Error(fmt.Sprintf(format, v...)) }
func (serverLog) Debugf(string, ...any)             {}
func (serverLog) Tracef(string, ...any)             {}

func (l serverLog) Fatalf(format string, v ...any) {
	select {
	case l.fatal <- fmt.Errorf("the embedded NATS server: "+format, v...):
	default:
	}
}
