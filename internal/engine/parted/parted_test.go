package parted

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"strings"
	"sync"
	"testing"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

// shelf is a store in memory. refuse, if set, may turn a file away.
type shelf struct {
	sync.Map
	refuse func(name string) error
}

func (s *shelf) Put(_ context.Context, name string, content io.Reader) error {
	data, err := io.ReadAll(content)
	if err == nil && s.refuse != nil {
		err = s.refuse(name)
	}
	if err == nil {
		s.Store(name, data)
	}
	return err
}

func (s *shelf) Open(_ context.Context, name string) (io.Reader, error) {
	data, found := s.Load(name)
	if !found {
		return nil, network.Errorf(network.CodeNotFound, "there is no %s", name)
	}
	return bytes.NewReader(data.([]byte)), nil
}

func (s *shelf) Delete(_ context.Context, name string) { s.Map.Delete(name) }

func fileOf(text string) File {
	return File{Open: func(context.Context) io.Reader { return strings.NewReader(text) }, Limits: network.Limits{Memory: 1 << 30}}
}

func dimacs(t *testing.T, n *network.Network) string {
	var text strings.Builder
	if err := bridge.Write(&text, n, bridge.DIMACS); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// newTask takes a checkpoint after every phase.
func newTask(t *testing.T, text string, parts int, store *shelf) *Task {
	env := job.DefaultEnv()
	env.Cluster = new(enginetest.Store)
	j, err := NewJob(config.Options{}, env)
	if err != nil {
		t.Fatal(err)
	}
	return &Task{
		Job: j, File: fileOf(text), Parts: parts, Store: store,
		Reserve: func(int) bool { return true }, Sign: func(*network.Result) {},
		PutResult: func(ctx context.Context, _ int64, content io.Reader) (string, error) {
			return "result", store.Put(ctx, "result", content)
		},
	}
}

func TestPartsGiveAProofOfEveryKind(t *testing.T) {
	statuses := map[network.Status]int{}
	for seed := range uint64(200) {
		n, store := sample.Network(seed, sample.Shape{Nodes: 12, CostDigits: 4, FlowDigits: 3, Places: 2}), new(shelf)
		r, err := Solve(t.Context(), newTask(t, dimacs(t, n), 1+int(seed%4), store))
		if err == nil {
			err = network.Check(n, r)
		}
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for name := range store.Range {
			t.Errorf("seed %d leaves %s", seed, name)
		}
		statuses[r.Status]++
	}
	if len(statuses) != 3 {
		t.Errorf("only %v", statuses)
	}
}

func TestALongResultIsStreamedAfterAnOutage(t *testing.T) {
	n := enginetest.Generated(t, "1 1 512 16 16 70000 1 10000 16000 0 0 100 100 1 1000")
	text, store := dimacs(t, n), new(shelf)
	store.refuse = func(name string) error {
		if name == "result" {
			return network.Errorf(network.CodeUnavailable, "the store is away")
		}
		return nil
	}
	if _, err := Solve(t.Context(), newTask(t, text, 2, store)); !hasCode(err, network.CodeUnavailable) {
		t.Fatal(err)
	}
	store.refuse = nil
	summary, err := Solve(t.Context(), newTask(t, text, 2, store))
	if err != nil || summary.ResumedFrom == 0 || summary.Flows.Len() > 0 {
		t.Fatalf("%+v, %v", summary, err)
	}
	var whole network.Result
	data, _ := store.Load(summary.Object)
	if err := errors.Join(json.Unmarshal(data.([]byte), &whole), network.Check(n, &whole)); err != nil {
		t.Error(err)
	}
}

func TestTheCheckReadsTheFileAndNotTheParts(t *testing.T) {
	const text = "p min 3 3\nn 1 4\nn 3 -4\na 1 2 0 9 1\na 2 3 0 9 1\na 1 3 0 9 5\n"
	for cause, changed := range map[string]string{
		"slackness": strings.Replace(text, "9 5", "9 1", 1),
		"bounds":    strings.Replace(text, "2 3 0 9", "2 3 0 3", 1),
		"conserved": strings.ReplaceAll(text, "4", "5"),
	} {
		store := new(shelf)
		task := newTask(t, text, 2, store)
		task.File.Open = func(context.Context) io.Reader {
			if _, split := store.Load(manifestName); split {
				return strings.NewReader(changed)
			}
			return strings.NewReader(text)
		}
		if _, err := Solve(t.Context(), task); !hasCode(err, network.CodeCheckFailed) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: %v", cause, err)
		}
	}
}

func TestWhatCannotRunInPartsIsLeftToRunWhole(t *testing.T) {
	for _, text := range []string{
		"from,to,cost\na,b,1\n", "p asn 2 1\nn 1\na 1 2 3\n", "p min 2 1\na 1 2 0 1 1e30\n",
		"p min 2 1\nn 1 1e30\nn 2 -1e30\na 1 2 0 inf 1\n", "c flowd-name 1 \"mill\"\np min 1 0\n",
	} {
		if _, err := fileOf(text).Outline(t.Context(), 2); !errors.Is(err, ErrUnsuited) {
			t.Errorf("%q: %v", text, err)
		}
	}
	if _, err := fileOf("p min 2 2\na 1 2 0 1 1\n").Outline(t.Context(), 2); !hasCode(err, network.CodeBadInput) {
		t.Errorf("a file that is cut short: %v", err)
	}
}
