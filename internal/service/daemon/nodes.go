package daemon

import (
	"bytes"
	"context"
	"crypto/sha256"
	"io"
	"strconv"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// A job with a table of nodes is stored as one file, which has the nodes first. nodesSize is the stored
// option that says where they end. No header can spell it, and an older daemon refuses it in place of misreading the file.
const nodesSize = "nodes: bytes"

// withNodes returns the file of a job that has a table of nodes. If the nodes are missing, so is all of it.
func withNodes(problem, nodes store.File) store.File {
	if nodes.Open == nil {
		return store.File{}
	}
	return store.File{
		Size:   nodes.Size + problem.Size,
		Digest: api.Digest(sha256.Sum256([]byte(nodes.Digest + problem.Digest))),
		Open:   func(ctx context.Context) io.Reader { return io.MultiReader(nodes.Open(ctx), problem.Open(ctx)) },
	}
}

// nodesIn takes the table of nodes from the start of a job's file. It returns nil if no size is given.
func (d *daemon) nodesIn(file io.Reader, sizeText string) (io.Reader, error) {
	if sizeText == "" {
		return nil, nil //nolint:nilnil // The job has no table of nodes.
	}
	size, err := strconv.ParseInt(sizeText, 10, 64)
	if err != nil {
		return nil, err
	}
	if size > int64(d.config.Jobs.Memory)/2 {
		return nil, network.Errorf(network.CodeTooLarge,
			"the table of nodes has %d MB, which is past half of jobs.memory", size>>20)
	}
	nodes, err := io.ReadAll(io.LimitReader(file, size))
	return bytes.NewReader(nodes), err
}
