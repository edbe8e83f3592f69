package store

import (
	"context"
	"fmt"
	"io"
)

// PartFiles is the private objects of a job that runs in parts. A sweep deletes any that the job leaves.
type PartFiles struct {
	store  *Store
	prefix string
}

// PartFilesName is the same for all attempts at the job.
func (d *Delivery) PartFilesName() string { return fmt.Sprintf("%s.pieces.%d", d.ID, d.sequence) }

// PartFiles returns those with a [Delivery.PartFilesName].
func (s *Store) PartFiles(name string) PartFiles { return PartFiles{s, name + "."} }

// Put stores a file, unless the store is full to its brim.
func (p PartFiles) Put(ctx context.Context, name string, content io.Reader) error {
	if err := p.store.space(ctx).Admit(0, AcceptedWork); err != nil {
		return err
	}
	return p.store.private.Put(ctx, p.prefix+name, content)
}

// Open returns a reader that holds one chunk at a time.
func (p PartFiles) Open(ctx context.Context, name string) (io.Reader, error) {
	file, err := fileIn(ctx, p.store.private, p.prefix+name)
	if err != nil {
		return nil, err
	}
	return file.Open(ctx), nil
}

// Delete removes a file, if it can.
func (p PartFiles) Delete(ctx context.Context, name string) {
	_ = p.store.private.Delete(ctx, p.prefix+name)
}

// PutResult stores a result of at least some size as it is written, and returns the name of its object.
// [Delivery.Finish] is then given the summary that names it.
func (d *Delivery) PutResult(ctx context.Context, claim *Record, size int64, content io.Reader) (string, error) {
	if err := d.store.admitResult(ctx, size); err != nil {
		return "", err
	}
	name := d.resultName(claim.Attempts)
	return name, d.store.public.Put(ctx, name, content)
}
