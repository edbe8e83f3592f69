// Package broker connects to NATS, and runs the embedded server.
package broker

import (
	"cmp"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/api"
)

// Connect connects to the configured server, and reconnects for ever.
func Connect(c config.NATS, more ...nats.Option) (*nats.Conn, error) {
	options := []nats.Option{
		nats.Name("flowd"), nats.MaxReconnects(-1), nats.ReconnectWait(200 * time.Millisecond),
		nats.PingInterval(2 * time.Second), nats.MaxPingsOutstanding(3),
		nats.Token(c.Token), nats.UserInfo(c.User, c.Password),
	}
	if c.Creds != "" {
		options = append(options, nats.UserCredentials(c.Creds))
	}
	if c.TLS.CA != "" {
		options = append(options, nats.RootCAs(c.TLS.CA))
	}
	if c.TLS.Cert != "" {
		options = append(options, nats.ClientCert(c.TLS.Cert, c.TLS.Key))
	}
	servers := cmp.Or(c.URL, c.Listen)
	shown, err := Redacted(servers)
	if err != nil {
		return nil, err
	}
	if prefix := inboxPrefix(c); prefix != "" {
		options = append(options, nats.CustomInboxPrefix(prefix))
	}
	conn, err := nats.Connect(servers, append(options, more...)...)
	if err != nil {
		return nil, fmt.Errorf("connecting to NATS at %s: %w", shown, err)
	}
	return conn, nil
}

// ConnectClient connects to a server, or if that is "", to the configured one or to the members of the configured cluster.
func ConnectClient(c config.Config, server string) (*nats.Conn, error) {
	var members []string
	for _, m := range c.Cluster.Members {
		members = append(members, cmp.Or(m.Listen, c.NATS.Listen))
	}
	c.NATS.URL = cmp.Or(server, c.NATS.URL, strings.Join(members, ","))
	return Connect(c.NATS)
}

// inboxPrefix gives each user its own part of _INBOX, so that a server can keep its replies from other users.
// A server that allows all of _INBOX allows this part too.
func inboxPrefix(c config.NATS) string {
	if c.InboxPrefix != "" {
		return c.InboxPrefix
	}
	user := c.User
	first, _, _ := strings.Cut(c.URL, ",")
	if u, err := parseServer(first); err == nil && u.User != nil {
		user = ""
		if _, named := u.User.Password(); named { // With no password it is a token, which is a secret.
			user = u.User.Username()
		}
	}
	if !api.IsToken(user) {
		return ""
	}
	return nats.InboxPrefix + user
}

func parseServer(server string) (*url.URL, error) {
	server = strings.TrimSpace(server)
	if !strings.Contains(server, "://") {
		server = "nats://" + server
	}
	return url.Parse(server)
}

// Redacted returns a list of servers without their credentials.
func Redacted(servers string) (string, error) {
	var shown []string
	for server := range strings.SplitSeq(servers, ",") {
		u, err := parseServer(server)
		if err != nil { // its message would quote the secret
			return "", fmt.Errorf("NATS server %d is not a URL such as nats://HOST:PORT", len(shown)+1)
		}
		shown = append(shown, u.Scheme+"://"+u.Host)
	}
	return strings.Join(shown, ","), nil
}
