package config

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// Config is cluster.yaml. docs/configuration.md describes each key.
type Config struct {
	Name     string  `mapstructure:"name"`
	DataDir  string  `mapstructure:"data_dir"`
	Log      Log     `mapstructure:"log"`
	NATS     NATS    `mapstructure:"nats"`
	Cluster  Cluster `mapstructure:"cluster"`
	HTTP     HTTP    `mapstructure:"http"`
	Jobs     Jobs    `mapstructure:"jobs"`
	Limits   Limits  `mapstructure:"limits"`
	Actors   Actors  `mapstructure:"actors"`
	Defaults Options `mapstructure:"-"`
	// AllowAnonymousBeyondLoopback lets a listener without credentials face a network.
	AllowAnonymousBeyondLoopback bool `mapstructure:"allow_anonymous_beyond_loopback"`
}

// Log says what the daemon writes to standard error.
type Log struct {
	Level  string `mapstructure:"level"`
	Format string `mapstructure:"format"`
}

// NATS is the embedded server, or with a URL the server to join.
type NATS struct {
	Listen   string `mapstructure:"listen"`
	URL      string `mapstructure:"url"`
	Prefix   string `mapstructure:"prefix"`
	Token    string `mapstructure:"token"`
	User     string `mapstructure:"user"`
	Password string `mapstructure:"password"`
	Creds    string `mapstructure:"creds"`
	TLS      TLS    `mapstructure:"tls"`
	// Replicas is how many copies of the store a joined cluster keeps.
	Replicas int `mapstructure:"replicas"`
	// Domain is the JetStream domain that holds the store, if it has one.
	Domain string `mapstructure:"domain"`
	// InboxPrefix starts the subjects of replies. If it is empty, a user's is "_INBOX." and its name.
	InboxPrefix string `mapstructure:"inbox_prefix"`
}

// TLS names PEM files.
type TLS struct {
	Cert string `mapstructure:"cert"`
	Key  string `mapstructure:"key"`
	CA   string `mapstructure:"ca"`
}

// Cluster lists the daemons whose embedded servers replicate the store, and the
// credentials of the routes between them.
type Cluster struct {
	Members  []Member `mapstructure:"members"`
	User     string   `mapstructure:"user"`
	Password string   `mapstructure:"password"`
	TLS      TLS      `mapstructure:"tls"`
}

// Member is one daemon of a [Cluster]. Listen and HTTP, if set, replace
// nats.listen and http.listen for it.
type Member struct {
	Name   string `mapstructure:"name"`
	Route  string `mapstructure:"route"`
	Listen string `mapstructure:"listen"`
	HTTP   string `mapstructure:"http"`
}

// HTTP is the read-only web listener.
type HTTP struct {
	Listen   string `mapstructure:"listen"` // or Off
	User     string `mapstructure:"user"`
	Password string `mapstructure:"password"`
	TLS      TLS    `mapstructure:"tls"`
}

// Off turns a listener off.
const Off = "off"

// Jobs bounds the work that a daemon takes on and keeps.
type Jobs struct {
	Slots      int           `mapstructure:"slots"`
	Memory     Bytes         `mapstructure:"memory"`
	QueueLimit int64         `mapstructure:"queue_limit"`
	Storage    Bytes         `mapstructure:"storage"`
	Retention  time.Duration `mapstructure:"retention"`
	Lease      time.Duration `mapstructure:"lease"`
	Checkpoint time.Duration `mapstructure:"checkpoint"`
	MaxTries   int           `mapstructure:"max_tries"`
}

// Limits bound the problems that flowd reads. Zero means the default of [network.Limits].
type Limits struct {
	Bytes         Bytes `mapstructure:"bytes"`
	UnpackedBytes Bytes `mapstructure:"unpacked_bytes"`
	Nodes         int64 `mapstructure:"nodes"`
	Arcs          int64 `mapstructure:"arcs"`
	Digits        int64 `mapstructure:"digits"`
	Exponent      int64 `mapstructure:"exponent"`
	Nesting       int64 `mapstructure:"nesting"`
}

// Within returns the limits for a reader with so much memory, or with zero the machine's.
func (l Limits) Within(memory Bytes) network.Limits {
	return network.Limits{
		Memory: int64(memory), Bytes: int64(l.Bytes), UnpackedBytes: int64(l.UnpackedBytes),
		Nodes: l.Nodes, Arcs: l.Arcs, Digits: l.Digits, Exponent: l.Exponent, Nesting: l.Nesting,
	}
}

// Bytes is a size, written as in "512MB" or "4GiB".
type Bytes int64

// Actors tunes the actors.
type Actors struct {
	// ElementLimit is the most arcs for which the grain "auto" means elements.
	ElementLimit int `mapstructure:"element_limit"`
}

// Default returns the configuration of a daemon that has no file.
func Default() Config {
	host, _ := os.Hostname()
	name := strings.Map(func(r rune) rune {
		if api.IsToken(string(r)) {
			return r
		}
		return '-'
	}, host)
	if !api.IsToken(name) {
		name = "flowd"
	}
	return Config{
		Name: name, DataDir: "./flowd-data",
		Log:  Log{Level: "info", Format: "text"},
		NATS: NATS{Listen: "127.0.0.1:4222", Prefix: api.DefaultPrefix, Replicas: 1},
		HTTP: HTTP{Listen: "127.0.0.1:8322"},
		Jobs: Jobs{
			Slots: max(2, runtime.GOMAXPROCS(0)/2), Memory: Bytes(memory.Total() / 2), QueueLimit: 100_000,
			// The lease outlasts the election of a NATS cluster, which takes up to 9 s.
			Retention: 7 * 24 * time.Hour, Lease: 12 * time.Second, Checkpoint: 10 * time.Second, MaxTries: 5,
		},
		Actors: Actors{ElementLimit: 256},
	}
}

// ForDaemon returns the configuration with its own member's addresses and data
// folder in place, once it has passed every check.
func (c Config) ForDaemon() (Config, error) {
	var names []string
	found := len(c.Cluster.Members) == 0
	for _, m := range c.Cluster.Members {
		names = append(names, m.Name)
		if m.Name == c.Name && !found {
			found = true
			c.DataDir += string(os.PathSeparator) + m.Name
			c.NATS.Listen = cmp.Or(m.Listen, c.NATS.Listen)
			c.HTTP.Listen = cmp.Or(m.HTTP, c.HTTP.Listen)
			c.NATS.Replicas = min(3, len(c.Cluster.Members))
		}
	}
	if !found {
		return c, fmt.Errorf("name is %q, but cluster.members lists %s; start the daemon with --name",
			c.Name, strings.Join(names, ", "))
	}
	return c, c.validate()
}
