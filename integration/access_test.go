package integration

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"math/big"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"github.com/flowd-engine/flowd/config"
)

// selfSigned returns a certificate for loopback that is its own authority, and its key.
func selfSigned(t *testing.T) (cert, key string) {
	private := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign | x509.KeyUsageDigitalSignature,
	}
	file := func(kind string, der []byte) string {
		return written(t, "file.pem", string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})))
	}
	return file("CERTIFICATE", must(x509.CreateCertificate(rand.Reader, template, template, &private.PublicKey, private))),
		file("PRIVATE KEY", must(x509.MarshalPKCS8PrivateKey(private)))
}

func TestCredentialsAndTLS(t *testing.T) {
	t.Parallel()
	cert, key := selfSigned(t)
	daemons, urls := members(t, "NATS_TOKEN=t0ken", "NATS_TLS_CERT="+cert, "NATS_TLS_KEY="+key, "LOG_LEVEL=debug",
		"CLUSTER_TLS_CERT="+cert, "CLUSTER_TLS_KEY="+key, "CLUSTER_TLS_CA="+cert, "HTTP_USER=me", "HTTP_PASSWORD=w3b")
	refused := [][]nats.Option{{nats.RootCAs(cert)}, {nats.RootCAs(cert), nats.Token("wr0ng")}, {nats.Token("t0ken")}}
	for _, options := range refused {
		if conn, err := nats.Connect(urls, options...); err == nil {
			conn.Close()
			t.Error("connected without the token, or without trusting the certificate")
		}
	}
	settings := written(t, "client.yaml", "nats:\n  token: t0ken\n  tls:\n    ca: "+cert)
	flowd(t, small, "submit", "-", "--wait", "--server", urls, "--config", settings).expect(t, 0, "optimal")
	for user, want := range map[string]int{
		"": http.StatusUnauthorized, "me:wr0ng@": http.StatusUnauthorized, "me:w3b@": http.StatusOK,
	} {
		for _, path := range []string{"/", "/metrics", "/api/overview"} {
			if status, _ := get(t, strings.Replace(daemons["a"].http, "//", "//"+user, 1)+path); status != want {
				t.Errorf("%s answers %q with %d", path, user, status)
			}
		}
	}
	for _, d := range daemons {
		if d.logged("t0ken") || d.logged("s3cret") || d.logged("w3b") {
			t.Error("a secret is in the log")
		}
	}
}

func TestJoiningWithAPasswordInTheURL(t *testing.T) {
	t.Parallel()
	url := strings.Replace(start(t, "NATS_USER=me", "NATS_PASSWORD=pa55").nats, "//", "//me:pa55@", 1)
	if d := start(t, "NATS_URL="+url); d.logged("pa55") {
		t.Error("the password is in the log")
	}
	if d := launch(t, "NATS_URL="+strings.Replace(url, "pa55", "wr0ng", 1)); strings.Contains(d.await("uthorization"), "wr0ng") {
		t.Error("the password is in the error")
	}
}

func TestRoutesRefuseStrangers(t *testing.T) {
	t.Parallel()
	route := freeAddress()
	launch(t, "NAME=a", "CLUSTER_USER=route", "CLUSTER_PASSWORD=s3cret", "LOG_LEVEL=debug",
		fmt.Sprintf("CLUSTER_MEMBERS=[{name: a, route: '%s'}, {name: b, route: '%s'}, {name: c, route: '%s'}]",
			route, freeAddress(), freeAddress()),
	).await("Listening for route connections")
	for _, credentials := range []string{"", `"user":"route","pass":"wr0ng",`} {
		conn := must(net.Dial("tcp", route))
		must(0, conn.SetDeadline(time.Now().Add(time.Minute)))
		must(fmt.Fprintf(conn, "CONNECT {%s\"name\":\"b\",\"cluster\":\"flowd\"}\r\n", credentials))
		if answer, _ := io.ReadAll(conn); conn.Close() != nil || !strings.Contains(string(answer), "Authorization Violation") {
			t.Errorf("with {%s} the route answers %q", credentials, answer)
		}
	}
}

func TestJoiningWithACredentialsFile(t *testing.T) {
	t.Parallel()
	operator, user := must(nkeys.CreateOperator()), must(nkeys.CreateUser())
	system, account := must(nkeys.CreateAccount()), must(nkeys.CreateAccount())
	resolver := new(server.MemAccResolver)
	for _, key := range []nkeys.KeyPair{system, account} {
		claims := jwt.NewAccountClaims(must(key.PublicKey()))
		if key == account {
			claims.Limits.DiskStorage = jwt.NoLimit
		}
		must(0, resolver.Store(claims.Subject, must(claims.Encode(operator))))
	}
	url := startNATSWith(t, server.Options{
		TrustedKeys: []string{must(operator.PublicKey())}, AccountResolver: resolver, SystemAccount: must(system.PublicKey()),
	}).ClientURL()
	token := must(jwt.NewUserClaims(must(user.PublicKey())).Encode(account))
	creds := written(t, "user.creds", string(must(jwt.FormatUserConfig(token, must(user.Seed())))))
	start(t, "NATS_URL="+url, "NATS_CREDS="+creds)
	flowd(t, small, "submit", "-", "--wait", "--server", url, "--config", written(t, "client.yaml", "nats:\n  creds: "+creds)).
		expect(t, 0, "optimal")
	flowd(t, "", "jobs", "--server", url).expect(t, 1, "uthorization")
}

func TestTheExamplesSubmitterMayDoItsWorkAndNoMore(t *testing.T) {
	t.Setenv("DAEMON_PASSWORD", "dee")
	t.Setenv("SUBMITTER_PASSWORD", "ess")
	url := startNATSWith(t, *must(server.ProcessConfigFile("../examples/cluster/nats.conf"))).ClientURL()
	start(t, "NATS_URL="+url, "NATS_USER=daemon", "NATS_PASSWORD=dee")
	url = strings.Replace(url, "//", "//submitter:ess@", 1)
	flowd(t, small, "submit", "-", "--wait", "--server", url).expect(t, 0, "optimal")
	conn, c := connect(t, url, nats.CustomInboxPrefix("_INBOX.submitter"))
	large := flowd(t, "", "gen", "streets", "--size", "400").stdout
	proved(t, large, must(c.Wait(patient(t), submit(t, c, "", large, config.Options{}), nil)))
	if must(0, conn.Flush()); conn.LastError() != nil {
		t.Fatal(conn.LastError())
	}
	must(0, conn.Publish("flow.internal.queue", nil))
	if must(0, conn.Flush()); conn.LastError() == nil {
		t.Error("the submitter may write to the queue")
	}
	for _, replies := range []string{"_INBOX.>", "_INBOX.daemon.>", "_INBOX.*.*"} {
		conn, _ := connect(t, url, nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}))
		if subscribe(conn, replies); conn.LastError() == nil {
			t.Errorf("the submitter may read %s", replies)
		}
	}
}
