package api

import (
	"encoding/json"
	"time"

	"github.com/flowd-engine/flowd/network"
)

// State says how far a job has come.
type State string

// The states of a job.
const (
	StateQueued  State = "queued"
	StateRunning State = "running"
	StateDone    State = "done"
)

// Status is the reply on flow.status and flow.cancel, and an entry of flow.jobs.
type Status struct {
	ID    string `json:"id"`
	State State  `json:"state"`
	// Digest is "sha256:" and the hash of the problem's file as it was submitted, in hexadecimal.
	// With a table of nodes, it is the hash of the two files' digests.
	// It is empty if a daemon of the first release wrote the job's record last.
	Digest string `json:"digest,omitempty"`
	// Worker is the daemon that runs the job, or last ran it.
	Worker string `json:"worker,omitempty"`
	// Attempts counts the times that a daemon has taken the job.
	Attempts  int       `json:"attempts"`
	Submitted time.Time `json:"submitted"`
	Started   time.Time `json:"started,omitzero"`
	Finished  time.Time `json:"finished,omitzero"`
	// Result is set once the job is done. In a list it has no vectors or certificate.
	Result *network.Result `json:"result,omitempty"`
}

// Worker is an entry of flow.workers: one daemon.
type Worker struct {
	Name  string `json:"name"`
	Slots int    `json:"slots"`
	// Running lists the ids of its jobs.
	Running []string `json:"running"`
	// Memory is its budget for jobs, in bytes.
	Memory  int64     `json:"memory"`
	Started time.Time `json:"started"`
}

// ModelStatus is an entry of flow.models, and the reply to closing a model.
type ModelStatus struct {
	Name      string           `json:"name"`
	Version   int64            `json:"version"`
	Status    network.Status   `json:"status"`
	Objective *network.Decimal `json:"objective,omitempty"`
	Nodes     int              `json:"nodes"`
	Arcs      int              `json:"arcs"`
	// Worker is the daemon that owns the model, or "" while it is put away.
	Worker string    `json:"worker,omitempty"`
	Edited time.Time `json:"edited"`
	// Opened tells a model from a later one of its name. It is zero if the second release wrote the model last.
	Opened time.Time `json:"opened,omitzero"`
}

// RefusalIn returns the error in a daemon's reply, if there is one.
func RefusalIn(reply []byte) error {
	var refusal struct{ Error *network.Error }
	if err := json.Unmarshal(reply, &refusal); err != nil || refusal.Error == nil {
		return err
	}
	return refusal.Error
}
