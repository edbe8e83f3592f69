package store

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// putGob stores a private object: its format, and then the value.
func (s *Store) putGob(ctx context.Context, name string, value any) error {
	var data bytes.Buffer
	encoder := gob.NewEncoder(&data)
	for _, item := range []any{format, value} {
		if err := encoder.Encode(item); err != nil {
			return err
		}
	}
	if err := s.space(ctx).Admit(int64(data.Len()), NewWork); err != nil {
		return err
	}
	return s.private.Put(ctx, name, &data)
}

func (s *Store) getGob(ctx context.Context, name string, into any) error {
	data, err := s.private.Bytes(ctx, name)
	if err != nil {
		return err
	}
	var stored int
	decoder := gob.NewDecoder(bytes.NewReader(data))
	if err := decoder.Decode(&stored); err != nil {
		return err
	} else if stored > format {
		return newer(name, stored)
	}
	return decoder.Decode(into)
}

// checkpointName is the same for all attempts. A stale daemon may so store an older checkpoint, which is still valid.
func (d *Delivery) checkpointName() string { return fmt.Sprintf("%s.checkpoint.%d", d.ID, d.sequence) }

// SaveCheckpoint replaces the job's checkpoint. If the new one is refused, the old one stays.
func (d *Delivery) SaveCheckpoint(ctx context.Context, c *mesh.Checkpoint) error {
	d.checkpointed = true
	return d.store.putGob(ctx, d.checkpointName(), c)
}

// DropCheckpoint frees the room of the job's checkpoint.
func (d *Delivery) DropCheckpoint(ctx context.Context) {
	if d.tried || d.checkpointed {
		_ = d.store.private.Delete(ctx, d.checkpointName()) // A sweep deletes it if this fails.
	}
}

// Checkpoint returns the checkpoint that an earlier attempt left, or nil if there is no whole one.
func (d *Delivery) Checkpoint(ctx context.Context) (*mesh.Checkpoint, error) {
	if !d.tried {
		return nil, nil
	}
	c := new(mesh.Checkpoint)
	if err := d.store.getGob(ctx, d.checkpointName(), c); IsNotFound(err) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return c, nil
}
