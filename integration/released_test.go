package integration

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"io/fs"
	"os"
	"reflect"
	"testing"

	"github.com/flowd-engine/flowd/network"
)

// The archive is described in testdata/released/make.sh.
func TestADataFolderOfTheReleaseOpensWhole(t *testing.T) {
	t.Parallel()
	archive := must(zip.OpenReader("testdata/released/format1.zip"))
	defer archive.Close()
	read := func(name string) []byte { return must(fs.ReadFile(archive, name)) }
	dir := t.TempDir()
	must(0, os.CopyFS(dir, must(fs.Sub(archive, "data"))))
	// The default retention would rightly expire the finished jobs, a week after the archive was written.
	_, c := connect(t, start(t, "DATA_DIR="+dir, "NAME=current", "JOBS_RETENTION=876000h", "JOBS_LEASE=3s").nats)

	for _, id := range []string{"small", "large", "cancelled"} {
		got := fields(must(json.Marshal(must(c.Wait(patient(t), id, nil)))))
		for name, want := range fields(read("results/" + id)) {
			if !reflect.DeepEqual(got[name], want) {
				t.Errorf("%s: %s is not what the release gave", id, name)
			}
		}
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
