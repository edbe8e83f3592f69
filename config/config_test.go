package config

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"
)

func load(t *testing.T, content string) (Config, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "cluster.yaml")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	c, err := Load(path)
	if err != nil {
		return c, err
	}
	return c.ForDaemon()
}

func TestFileAndEnvironment(t *testing.T) {
	t.Setenv("FLOWD_JOBS_SLOTS", "7")
	t.Setenv("FLOWD_DEFAULTS_METHOD", "simplex")
	t.Setenv("FLOWD_PORT", "not ours")
	const file = "name: no\nnats:\n  token: 0123\nhttp:\n  listen: off\n" +
		"jobs:\n  slots: 1\n  memory: 2 GiB\n  queue_limit: 010\n" +
		"defaults:\n  time_limit: 90s\nlog:\nallow_anonymous_beyond_loopback: yes\n"
	want := Default()
	want.Name, want.NATS.Token, want.HTTP.Listen, want.AllowAnonymousBeyondLoopback = "no", "0123", Off, true
	want.Jobs.Slots, want.Jobs.Memory, want.Jobs.QueueLimit = 7, 2<<30, 10
	want.Defaults = Options{Method: MethodSimplex, TimeLimit: 90 * time.Second}
	edited := strings.NewReplacer("\n", "\r", "  ", "\t", "name: ", "Name:\xa0").Replace(file)
	for _, saved := range []string{file, "\ufeff# caf\xe9\x81\r" + edited} {
		if got, err := load(t, saved); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %+v, %v", saved, got, err)
		}
	}
}

func TestErrorsNameTheKey(t *testing.T) {
	for file, want := range map[string]string{
		"nats:\n  lisen: x":                         "line 2: nats.lisen",
		"name: a\nname: b":                          "repeated",
		"limits:\n  digits: 1e9":                    "limits.digits",
		"nats:\n  token: caf\xe9":                   "line 2: the value of nats.token is not UTF-8",
		"```yaml\nname: a\n```":                     "code fence",
		"nats: 5":                                   "line 1",
		"jobs:\n  slots: many":                      "jobs.slots",
		"jobs:\n  lease: 12":                        "jobs.lease",
		"jobs:\n  memory: 1,5GB":                    "jobs.memory",
		"defaults:\n  method: guess":                "defaults.method",
		"nats:\n  listen: 0.0.0.0:4222":             "nats.token",
		"http:\n  listen: ':80'":                    "http.user",
		"nats:\n  prefix: a.>":                      "nats.prefix",
		"cluster:\n  members: [{nam: a}]":           "nam",
		"name: d\ncluster:\n  members: [{name: a}]": "--name",
		"name: a\ncluster:\n  members: [{name: a, route: '192.0.2.1:1'}, {name: b}, {name: c}]": "cluster.user",
	} {
		if _, err := load(t, file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
	t.Setenv("FLOWD_NATS_LISEN", "x")
	if _, err := Load(""); err == nil || !strings.Contains(err.Error(), "FLOWD_NATS_LISEN") {
		t.Errorf("got %v", err)
	}
}

func TestServiceLinksAndEmptyVariablesAreIgnored(t *testing.T) {
	for _, service := range []string{"FLOWD", "FLOWD_NATS", "FLOWD_HTTP", "FLOWD_NATS_HEADLESS", "FLOWD_CLUSTER"} {
		for suffix, value := range map[string]string{
			"SERVICE_HOST": "192.0.2.7", "SERVICE_PORT": "4222", "SERVICE_PORT_CLIENT_TLS": "4222",
			"PORT": "tcp://192.0.2.7:4222", "PORT_4222_TCP": "tcp://192.0.2.7:4222", "PORT_4222_TCP_PROTO": "tcp",
			"PORT_4222_TCP_PORT": "4222", "PORT_4222_TCP_ADDR": "192.0.2.7", "PORT_53_UDP_ADDR": "192.0.2.7",
		} {
			t.Setenv(service+"_"+suffix, value)
		}
	}
	for _, empty := range []string{"FLOWD_JOBS_SLOTS", "FLOWD_NATS_LISTEN", "FLOWD_NATS_LISEN", "FLOWD_DEFAULTS_METHOD"} {
		t.Setenv(empty, "")
	}
	want := Default()
	want.Jobs.Slots = 9
	if got, err := load(t, "jobs:\n  slots: 9"); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	for _, misspelt := range []string{"FLOWD_NATS_PORT", "FLOWD_NATS_SERVICE", "FLOWD_JOBS_SLOT"} {
		t.Run(misspelt, func(t *testing.T) {
			t.Setenv(misspelt, "4222")
			if _, err := Load(""); err == nil || !strings.Contains(err.Error(), misspelt) {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestShippedFileStatesTheDefaultsAndTheDocsListEveryKey(t *testing.T) {
	if got, err := Load("../cluster.yaml"); err != nil || !reflect.DeepEqual(got, Default()) {
		t.Errorf("got %+v, %v", got, err)
	}
	page, _ := os.ReadFile("../docs/configuration.md")
	for _, key := range fieldKeys("", reflect.TypeFor[Config]()) {
		if !strings.Contains(string(page), "`"+key+"`") {
			t.Errorf("docs/configuration.md lacks %s", key)
		}
	}
}

func ExampleOptions_Set() {
	var o Options
	fmt.Println(o.Set("time-limit", "90s"), o.TimeLimit)
	fmt.Println(o.Set("rho", "2"))
	// Output:
	// <nil> 1m30s
	// rho is "2", but it must be a number above 0 and below 2
}
