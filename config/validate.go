package config

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strconv"
	"time"

	"github.com/flowd-engine/flowd/internal/service/api"
)

// faults collects what is wrong, so that one run names it all.
type faults []error

func (f *faults) require(holds bool, format string, args ...any) {
	if !holds {
		*f = append(*f, fmt.Errorf(format, args...))
	}
}

func (c *Config) validate() error {
	var f faults
	n, j := c.NATS, c.Jobs
	f.require(api.IsToken(c.Name), "name is %q, but must be %s", c.Name, api.TokenRule)
	f.require(c.DataDir != "", "data_dir is empty")
	levelErr := new(slog.Level).UnmarshalText([]byte(c.Log.Level))
	f.require(levelErr == nil, "log.level is %q, but must be debug, info, warn or error", c.Log.Level)
	f.require(c.Log.Format == "text" || c.Log.Format == "json", "log.format is %q, but must be text or json", c.Log.Format)
	f.require(api.Prefix(n.Prefix).Valid(), "nats.prefix is %q, but must be a subject with no wildcard", n.Prefix)
	f.require(n.Replicas >= 1 && n.Replicas <= 5, "nats.replicas must be from 1 to 5")
	f.require(n.Domain == "" || api.IsToken(n.Domain), "nats.domain is %q, but must be %s", n.Domain, api.TokenRule)
	f.require(n.InboxPrefix == "" || api.Prefix(n.InboxPrefix).Valid(),
		"nats.inbox_prefix is %q, but must be a subject with no wildcard", n.InboxPrefix)
	f.require(n.Token == "" || n.User == "", "nats.token and nats.user exclude each other")
	f.require(n.Creds == "" || n.URL != "", "nats.creds is for joining a server, and needs nats.url")
	f.require(j.Slots >= 1 && j.QueueLimit >= 1 && j.MaxTries >= 1,
		"jobs.slots, jobs.queue_limit and jobs.max_tries must be at least 1")
	f.require(j.Memory >= 1<<20, "jobs.memory must be at least 1MiB")
	f.require(j.Storage == 0 || j.Storage >= 1<<20, "jobs.storage must be at least 1MiB")
	f.require(j.Lease >= time.Second && j.Retention >= time.Second, "jobs.lease and jobs.retention must be at least 1s")
	f.require(j.Checkpoint > 0, "jobs.checkpoint must be above 0s")
	f.require(c.Actors.ElementLimit >= 0, "actors.element_limit must not be negative")
	f.credentials("nats", n.User, n.Password, n.TLS)
	f.credentials("http", c.HTTP.User, c.HTTP.Password, c.HTTP.TLS)
	f.credentials("cluster", c.Cluster.User, c.Cluster.Password, c.Cluster.TLS)

	open := c.AllowAnonymousBeyondLoopback
	if n.URL == "" {
		f.listener("nats.listen", n.Listen, open || n.Token != "" || n.User != "", "nats.token, or nats.user and nats.password")
	}
	if c.HTTP.Listen != Off {
		f.listener("http.listen", c.HTTP.Listen, open || c.HTTP.User != "", "http.user and http.password")
	}
	members, seen := c.Cluster.Members, map[string]bool{}
	f.require(len(members) == 0 || n.URL == "", "cluster.members and nats.url exclude each other")
	f.require(len(members) == 0 || len(members) >= 3, "cluster.members needs at least three members to survive the loss of one")
	for _, m := range members {
		f.require(api.IsToken(m.Name) && !seen[m.Name], "the member name %q is repeated, or is not %s", m.Name, api.TokenRule)
		seen[m.Name] = true
		guarded := open || c.Cluster.User != "" || c.Cluster.TLS.CA != "" && c.Cluster.TLS.Cert != ""
		f.listener("the route of "+m.Name, m.Route, guarded, "cluster.user and cluster.password, or cluster.tls")
	}
	return errors.Join(f...)
}

func (l Limits) validate() error {
	var f faults
	f.require(min(l.Nodes, l.Arcs, l.Digits, l.Exponent, l.Nesting) >= 0, "no key under limits may be negative")
	f.require(max(l.Digits, l.Exponent, l.Nesting) <= 10_000,
		"limits.digits, limits.exponent and limits.nesting must be at most 10000")
	return errors.Join(f...)
}

func (f *faults) credentials(section, user, password string, tls TLS) {
	f.require((user == "") == (password == ""), "%s.user and %[1]s.password go together", section)
	f.require((tls.Cert == "") == (tls.Key == ""), "%s.tls.cert and %[1]s.tls.key go together", section)
}

func (f *faults) listener(key, address string, guarded bool, credentials string) {
	host, port, err := net.SplitHostPort(address)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	f.require(err == nil, "%s is %q, but must be HOST:PORT", key, address)
	f.require(err != nil || guarded || host == "localhost" || net.ParseIP(host).IsLoopback(),
		"%s is %q, beyond loopback, with no credentials; set %s, or allow_anonymous_beyond_loopback: true",
		key, address, credentials)
}
