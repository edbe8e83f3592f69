package integration

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"io"
	"io/fs"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/network"
)

// openArchive starts a daemon on the data folder of an archive, which a script beside it describes.
func openArchive(t *testing.T, name string) (_ *client.Client, read func(name string) []byte) {
	t.Parallel()
	archive := must(zip.OpenReader("testdata/released/" + name))
	t.Cleanup(func() { archive.Close() })
	dir := t.TempDir()
	must(0, os.CopyFS(dir, must(fs.Sub(archive, "data"))))
	// The default retention would rightly expire the finished jobs, a week after the archive was written.
	_, c := connect(t, start(t, "DATA_DIR="+dir, "NAME=current", "JOBS_RETENTION=876000h", "JOBS_LEASE=3s").nats)
	return c, func(name string) []byte { return must(fs.ReadFile(archive, name)) }
}

// expectFields fails unless a value has each field that the release gave, but for those that may differ.
func expectFields(t *testing.T, what string, value any, released []byte, mayDiffer ...string) {
	t.Helper()
	got := fields(must(json.Marshal(value)))
	for name, want := range fields(released) {
		if !reflect.DeepEqual(got[name], want) && !slices.Contains(mayDiffer, name) {
			t.Errorf("%s: %s is not what the release gave", what, name)
		}
	}
}

func TestADataFolderOfTheSecondReleaseOpensWhole(t *testing.T) {
	c, read := openArchive(t, "models.zip")
	file := func(name string) io.Reader { return bytes.NewReader(read("problems/" + name)) }
	if listed := must(c.Models(patient(t))); len(listed) != 4 {
		t.Errorf("the models are %+v", listed)
	}
	for name, again := range map[string]client.Job{
		"put-away": {Problem: file("arcs"), Nodes: file("nodes")}, "large": {Problem: file("large")},
	} {
		if answer := must(c.Model(name).Open(patient(t), again)); len(answer.Changes) == 0 {
			t.Errorf("%s has lost the answer to its opening: %+v", name, answer)
		}
	}
	for _, name := range []string{"put-away", "edited", "auction", "large"} {
		model := c.Model(name)
		r := must(model.Get(patient(t)))
		expectFields(t, name, r, read("results/"+name), "workers", "prices") // Prices are found again, and are not unique.
		if answer := must(model.Edit(patient(t))); answer.Version != r.Version+1 || len(answer.Changes) > 0 {
			t.Errorf("%s goes on with %+v", name, answer)
		}
		must(0, model.Close(patient(t)))
	}

	expectFields(t, "finished", must(c.Wait(patient(t), "finished", nil)), read("results/finished"))
	must(c.Submit(patient(t), client.Job{ID: "queued", Problem: file("arcs"), Nodes: file("nodes")}))
	if r := must(c.Wait(patient(t), "queued", nil)); r.Objective == nil || r.Objective.String() != "11" {
		t.Errorf("the queued job lost its table of nodes: %+v", r)
	}
}

func TestADataFolderOfTheFirstReleaseOpensWhole(t *testing.T) {
	c, read := openArchive(t, "format1.zip")
	for _, id := range []string{"small", "large", "cancelled"} {
		expectFields(t, id, must(c.Wait(patient(t), id, nil)), read("results/"+id))
	}
	if must(c.Status(patient(t), "large")).Result.Object == "" {
		t.Error("the large result is not in the object store")
	}

	results := map[string]*network.Result{}
	for _, id := range []string{"small", "large", "running", "queued", "queued-warm", "queued-large"} {
		results[id] = proved(t, string(read("problems/"+id)), must(c.Wait(patient(t), id, nil)))
	}
	if r := results["running"]; r.ResumedFrom == 0 || r.Workers[0] != "current" {
		t.Errorf("the running job did not resume from its checkpoint: %+v", r.WithoutVectors())
	}
	if r := results["queued"]; r.Method != "altstep" || r.Workers[0] != "current" {
		t.Errorf("the queued job lost its options: %+v", r.WithoutVectors())
	}
	if r := results["queued-warm"]; r.Pivots != 0 || len(r.Warnings) > 0 {
		t.Errorf("the queued job lost its warm start: %+v", r.WithoutVectors())
	}
}

// fields decodes a JSON object without rounding its numbers.
func fields(data []byte) (object map[string]any) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	must(0, decoder.Decode(&object))
	return object
}
