package daemon

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"time"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/broker"
	"github.com/flowd-engine/flowd/internal/service/dashboard"
)

func (d *daemon) serveWeb(ctx context.Context, at *Addresses) (stop func(), _ error) {
	c, scheme := d.config.HTTP, "http"
	if c.Listen == config.Off {
		return func() {}, nil
	}
	listener, err := net.Listen("tcp", c.Listen)
	if err != nil {
		return nil, fmt.Errorf("http.listen: %w", err)
	}
	if c.TLS.Cert != "" {
		secure, err := broker.ServerTLS(c.TLS)
		if err != nil {
			_ = listener.Close()
			return nil, fmt.Errorf("http.tls: %w", err)
		}
		listener, scheme = tls.NewListener(listener, secure), "https"
	}
	at.HTTP = scheme + "://" + listener.Addr().String()
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", d.health)
	own := client.New(d.conn, client.WithPrefix(string(d.prefix)), client.WithDomain(d.config.NATS.Domain))
	page := dashboard.New(own, d.store)
	d.tasks.Go(func() { _ = page.Listen(ctx) }) // it ends with ctx
	mux.Handle("GET /metrics", d.guard(d.meters.handler))
	mux.Handle("/", d.guard(page))
	server := &http.Server{
		Handler: mux, ReadHeaderTimeout: 10 * time.Second, ErrorLog: slog.NewLogLogger(d.log.Handler(), slog.LevelDebug),
	}
	go func() { _ = server.Serve(listener) }() // it returns when it is closed
	return func() { _ = server.Close() }, nil
}

// health needs no credentials, since it tells nothing else.
func (d *daemon) health(w http.ResponseWriter, r *http.Request) {
	if err := d.store.Check(r.Context()); err != nil {
		http.Error(w, "the store is out of reach", http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ok")
}

// guard asks for credentials. Without any, it answers only to an address or to
// localhost: a web page could point any other name at this machine.
func (d *daemon) guard(next http.Handler) http.Handler {
	c := d.config.HTTP
	want := sha256.Sum256([]byte(c.User + ":" + c.Password))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		user, password, _ := r.BasicAuth()
		got := sha256.Sum256([]byte(user + ":" + password))
		if c.User != "" && subtle.ConstantTimeCompare(got[:], want[:]) != 1 {
			w.Header().Set("WWW-Authenticate", `Basic realm="flowd"`)
			http.Error(w, "credentials are needed", http.StatusUnauthorized)
			return
		}
		host := (&url.URL{Host: r.Host}).Hostname()
		byName := host != "localhost" && net.ParseIP(host) == nil
		if byName && c.User == "" && !d.config.AllowAnonymousBeyondLoopback {
			http.Error(w, "ask by address or as localhost, or set http.user", http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r)
	})
}
