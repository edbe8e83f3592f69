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
	// Label is the option of that name, and File the name of the problem's file, if the submitter gave them.
	Label string `json:"label,omitempty"`
	File  string `json:"file,omitempty"`
	// Options are those that were submitted. It is nil if there were none, or if an earlier release wrote the record last.
	Options *Options `json:"options,omitempty"`
	// Place is that of a queued job, from 1 for the next to run. A list leaves it out.
	Place int `json:"place,omitempty"`
	// Digest is "sha256:" and the hash of the problem's file as it was submitted, in hexadecimal.
	// With a table of nodes or of scenarios, it is the hash of all the files' digests.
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

// Options has the text of each option, by its name. A long one is cut short.
type Options map[string]string

// Query is the body of a request on flow.jobs. A job must match each field that is set.
type Query struct {
	State State `json:"state,omitempty"`
	// Status is that of the job's result.
	Status network.Status `json:"status,omitempty"`
	Label  string         `json:"label,omitempty"`
	Worker string         `json:"worker,omitempty"`
	// Search is a part of the id, the label or the file, in any letter case.
	Search string `json:"search,omitempty"`
	// Limit is the most jobs on the page, up to the default of 200. After is the Next of the page before.
	Limit int    `json:"limit,omitempty"`
	After string `json:"after,omitempty"`
}

// Page is the reply on flow.jobs.
type Page struct {
	Jobs []Status `json:"jobs"`
	// Next is set if there may be more.
	Next string `json:"next,omitempty"`
}

// Refusal is a submission that a daemon did not take.
type Refusal struct {
	ID string `json:"id"`
	// Label is the submission's own, or else its file's name.
	Label  string    `json:"label,omitempty"`
	Worker string    `json:"worker"`
	Time   time.Time `json:"time"`
	Code   string    `json:"code"`
	Reason string    `json:"reason"`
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
