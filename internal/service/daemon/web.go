package daemon

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"runtime"
	"runtime/metrics"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/internal/runtime/transport"
	"github.com/flowd-engine/flowd/internal/service/broker"
	"github.com/flowd-engine/flowd/internal/service/dashboard"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/service/worker"
)

func serveWeb(w *worker.Worker, at *Addresses) (stop func(), _ error) {
	c, scheme := w.Config.HTTP, "http"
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
	page := dashboard.New(w.Store)
	if err := page.Listen(w.Conn, w.Prefix); err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	mux := http.NewServeMux()
	mux.Handle("GET /healthz", health(w.Store))
	mux.Handle("GET /metrics", guard(w.Config, metricsOf(w)))
	mux.Handle("/", guard(w.Config, page))
	server := &http.Server{
		Handler: mux, ReadHeaderTimeout: 10 * time.Second, ErrorLog: slog.NewLogLogger(w.Log.Handler(), slog.LevelDebug),
	}
	go func() { _ = server.Serve(listener) }() // it returns when it is closed
	return func() { _ = server.Close() }, nil
}

// metricsOf adds the metrics of the process to those of the services, and serves them all.
func metricsOf(w *worker.Worker) http.Handler {
	w.Gauge("actors", "Actors in this process.", func() float64 { return float64(host.Actors()) })
	w.Counter("actor_work_seconds_total", "Time that actors here have worked.",
		func() float64 { return host.Total().Work.Seconds() })
	w.Counter("actor_wait_seconds_total", "Time that they have waited.", func() float64 { return host.Total().Wait.Seconds() })
	w.Counter("actor_messages_total", "Messages that they have taken.", func() float64 { return float64(host.Total().Messages) })
	w.Counter("actor_bytes_total", "Bytes that they have sent over NATS.", func() float64 { return float64(host.Total().Bytes) })
	w.Gauge("store_bytes", "What the cluster's store holds, in one replica.", func() float64 {
		used, _ := w.Store.Use(context.Background())
		return used
	})
	w.Gauge("store_capacity_bytes", "What it may hold, or 0 if no limit is known.", func() float64 {
		_, capacity := w.Store.Use(context.Background())
		return capacity
	})
	w.Gauge("goroutines", "Goroutines in this process.", func() float64 { return float64(runtime.NumGoroutine()) })
	w.Gauge("heap_bytes", "Memory in use after the last garbage collection.", func() float64 {
		sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(sample)
		return float64(sample[0].Value.Uint64())
	})
	dropped := prometheus.CounterOpts{Name: "actor_messages_dropped_total", Help: "Malformed or foreign actor messages."}
	w.Metrics.NewCounterFunc(dropped, func() float64 { return float64(transport.Dropped()) })
	return promhttp.HandlerFor(w.Registry, promhttp.HandlerOpts{})
}

// health needs no credentials, since it tells nothing else.
func health(s *store.Store) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if err := s.Check(r.Context()); err != nil {
			http.Error(w, "the store is out of reach", http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ok")
	}
}

// guard asks for credentials. Without any, it answers only to an address or to
// localhost: a web page could point any other name at this machine.
func guard(settings config.Config, next http.Handler) http.Handler {
	c := settings.HTTP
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
		if byName && c.User == "" && !settings.AllowAnonymousBeyondLoopback {
			http.Error(w, "ask by address or as localhost, or set http.user", http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r)
	})
}
