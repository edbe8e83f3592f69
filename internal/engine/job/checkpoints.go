package job

import (
	"context"
	"time"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// workPerSave holds checkpoints to about a tenth of a solve's time, however slow the store is.
const workPerSave = 10

// Checkpoints paces the checkpoints of one method. With no cluster, none is ever due.
type Checkpoints struct {
	cluster Cluster
	method  string
	every   time.Duration
	next    time.Time
}

// NewCheckpoints starts the wait for a method's first checkpoint.
func (j *Job) NewCheckpoints(method string) *Checkpoints {
	every := j.Env.CheckpointEvery
	return &Checkpoints{cluster: j.Env.Cluster, method: method, every: every, next: time.Now().Add(every)}
}

// Load returns the job's last checkpoint if this method took it, or else nil.
func (c *Checkpoints) Load(ctx context.Context) *mesh.Checkpoint {
	if c.cluster == nil {
		return nil
	}
	last := c.cluster.Load(ctx)
	if last == nil || last.Method != c.method {
		return nil
	}
	return last
}

// Due reports whether it is time for a checkpoint.
func (c *Checkpoints) Due() bool { return c.cluster != nil && !time.Now().Before(c.next) }

// Rest starts the wait for the next checkpoint, after one that the method has stored by itself.
func (c *Checkpoints) Rest() { c.next = time.Now().Add(c.every) }

// Save takes a checkpoint, stores it if it can, and returns it.
func (c *Checkpoints) Save(ctx context.Context, take func() *mesh.Checkpoint) *mesh.Checkpoint {
	began := time.Now()
	checkpoint := take()
	checkpoint.Method = c.method
	c.cluster.Save(ctx, checkpoint)
	if c.every > 0 {
		c.next = time.Now().Add(max(c.every, workPerSave*time.Since(began)))
	}
	return checkpoint
}
