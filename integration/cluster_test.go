package integration

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"math/big"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

func TestOneJobOverThreeDaemonsOnTheSystemsServer(t *testing.T) {
	t.Parallel()
	spreadEveryWay(t, startSystemNATS(t))
}

func TestOneJobOverThreeDaemons(t *testing.T) {
	t.Parallel()
	spreadEveryWay(t, startNATS(t).ClientURL())
}

func spreadEveryWay(t *testing.T, url string) {
	for _, name := range []string{"a", "b", "c"} {
		start(t, "NAME="+name, "NATS_URL="+url)
	}
	_, c := connect(t, url)
	const tiny = "1 1 6 2 2 10 1 10 8 0 0 100 100 1 9"
	process := flowd(t, "", "gen", "mdp", "--grid", "4").stdout
	program := flowd(t, tiny, "convert", "-", "-", "--to", "mps").stdout
	large := flowd(t, "", "gen", "netgen", "1 1 20000 10000 10000 80000 1 1000 100000 0 0 100 100 1 50").stdout
	for i, job := range []struct {
		file    string
		options config.Options
	}{
		{large, config.Options{}},
		{tiny, config.Options{Grain: config.GrainElement}},
		{tiny, config.Options{Method: config.MethodAltstepClassic, Shards: 5, Tolerance: 1}},
		{process, config.Options{Discount: 0.9, Shards: 3, MaxDelay: new(2)}},
		{process, config.Options{Discount: 0.9, Grain: config.GrainElement}},
		{program, config.Options{Method: config.MethodAltstep, Shards: 3}},
		{program, config.Options{Method: config.MethodAltstepClassic, Grain: config.GrainElement}},
		{program, config.Options{Method: config.MethodNash, Shards: 3}},
	} {
		job.options.Workers = 3
		r := must(c.Wait(patient(t), submit(t, c, "", job.file, job.options), nil))
		if err := network.Check(parsed(job.file), r); err != nil || len(r.Workers) != 3 || r.Iterations == 0 {
			t.Errorf("job %d: %+v: %v", i, r.WithoutVectors(), err)
		}
	}
}

func TestEachDaemonTakesOneJobPerSlot(t *testing.T) {
	t.Parallel()
	url := startNATS(t).ClientURL()
	a, b := start(t, "NATS_URL="+url, "JOBS_SLOTS=1"), start(t, "NATS_URL="+url, "JOBS_SLOTS=1")
	_, c := connect(t, url)
	for _, id := range []string{"x", "y", "z"} {
		submit(t, c, id, medium, endless)
	}
	a.await("job started")
	b.await("job started")
	if s := must(c.Status(patient(t), "z")); s.State != client.StateQueued || len(must(c.Workers(patient(t)))) != 2 {
		t.Errorf("the third job is %+v", s)
	}
}

func TestAFullQueueOrStoreRefusesAndDropsNothing(t *testing.T) {
	t.Parallel()
	file := flowd(t, "", "gen", "netgen", medium).stdout
	for _, limit := range []string{"JOBS_QUEUE_LIMIT=3", "JOBS_STORAGE=4MiB"} {
		_, c := connect(t, start(t, limit, "JOBS_SLOTS=1").nats)
		submit(t, c, "blocker", medium, endless)
		var accepted []string
		for code := "no error"; code != network.CodeFull; {
			id := fmt.Sprint("job-", len(accepted))
			if code = codeOf(c.Submit(patient(t), client.Job{ID: id, Problem: strings.NewReader(file)})); code == "no error" {
				accepted = append(accepted, id)
			} else if code != network.CodeFull || len(accepted) == 0 {
				t.Fatalf("%s: %s after %d jobs", limit, code, len(accepted))
			}
		}
		must(c.Cancel(patient(t), "blocker"))
		for _, id := range accepted {
			proved(t, file, must(c.Wait(patient(t), id, nil)))
		}
	}
}

func TestStoredFormats(t *testing.T) {
	t.Parallel()
	conn, c := connect(t, start(t).nats)
	records := must(must(jetstream.New(conn)).KeyValue(patient(t), "flow-jobs"))
	must(records.PutString(patient(t), "old", `{"format":1,"id":"old","state":"done","sequence":9,"attempts":1,"tries":1,"result":{"status":"optimal","objective":1.5}}`))
	must(records.PutString(patient(t), "new", `{"format":2}`))
	if r := must(c.Wait(patient(t), "old", nil)); r.Objective.String() != "1.5" || codeOf(c.Status(patient(t), "new")) != network.CodeNewerFormat {
		t.Errorf("got %+v, and %s", r, codeOf(c.Status(patient(t), "new")))
	}
	dir := strings.TrimSuffix(written(t, "format", "2\n"), "format")
	launch(t, "DATA_DIR="+dir).await("from a later flowd")
}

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
	for _, options := range [][]nats.Option{{nats.RootCAs(cert)}, {nats.Token("t0ken")}} {
		if conn, err := nats.Connect(urls, options...); err == nil {
			conn.Close()
			t.Error("connected without the token, or without trusting the certificate")
		}
	}
	settings := written(t, "client.yaml", "nats:\n  token: t0ken\n  tls:\n    ca: "+cert)
	flowd(t, small, "submit", "-", "--wait", "--server", urls, "--config", settings).expect(t, 0, "optimal")
	if status, _ := get(t, daemons["a"].http+"/"); status != http.StatusUnauthorized {
		t.Errorf("the web listener answers %d", status)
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
