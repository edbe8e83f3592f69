package client

import "github.com/flowd-engine/flowd/internal/service/api"

// State says how far a job has come.
type State = api.State

// The states of a job.
const (
	StateQueued  = api.StateQueued
	StateRunning = api.StateRunning
	StateDone    = api.StateDone
)

// Status is where a job stands. It has the fields ID, State, Label, File, Options, Place, Digest, Worker and Attempts,
// the times Submitted, Started and Finished, and once the job is done its Result.
type Status = api.Status

// Query picks jobs by the fields State, Status, Label, Worker and Search.
// Limit bounds the page, and After is the last one's Next.
type Query = api.Query

// Page is some jobs. It has the fields Jobs and Next, which is empty on the last page.
type Page = api.Page

// Worker is one daemon. It has the fields Name, Slots, Running, Memory and Started.
type Worker = api.Worker

// ModelStatus is where a live model stands.
// It has the fields Name, Version, Status, Objective, Nodes, Arcs, Worker, Edited and Opened.
type ModelStatus = api.ModelStatus
