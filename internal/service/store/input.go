package store

import (
	"context"
	"crypto/sha256"
	"io"
	"maps"
	"strconv"

	"github.com/flowd-engine/flowd/internal/service/api"
)

// Input is the files of a job or a model.
type Input struct {
	Problem File
	Nodes   *File // nil unless there is a table of nodes
}

// Format 1 stores an input as one file, which has the table of nodes first. The stored options say under this
// key where the table ends. No header can spell it, and the first release refuses it in place of misreading the file.
const nodesKey = "nodes: bytes"

// joined returns the input as it is stored.
func (in Input) joined() File {
	if in.Nodes == nil {
		return in.Problem
	}
	return File{
		Size:   in.Nodes.Size + in.Problem.Size,
		Digest: api.Digest(sha256.Sum256([]byte(in.Nodes.Digest + in.Problem.Digest))),
		Open:   func(ctx context.Context) io.Reader { return io.MultiReader(in.Nodes.Open(ctx), in.Problem.Open(ctx)) },
	}
}

// storedOptions returns the options as they are stored beside the input.
func (in Input) storedOptions(options map[string]string) map[string]string {
	if in.Nodes == nil {
		return options
	}
	stored := map[string]string{nodesKey: strconv.FormatInt(in.Nodes.Size, 10)}
	maps.Copy(stored, options)
	return stored
}

// split undoes [Input.joined], for a table of nodes of this size. The two files have no digests.
func split(joined File, nodes int64) Input {
	return Input{
		Nodes: &File{Size: nodes, Open: func(ctx context.Context) io.Reader { return io.LimitReader(joined.Open(ctx), nodes) }},
		Problem: File{Size: joined.Size - nodes, Open: func(ctx context.Context) io.Reader {
			r := joined.Open(ctx)
			_, _ = io.CopyN(io.Discard, r, nodes) // A reader that has failed gives its error again.
			return r
		}},
	}
}
