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
	// These are nil unless there is such a table.
	Nodes, Scenarios *File
}

// Format 1 stores an input as one file: the table of nodes, the scenarios, and then the problem. The stored options give the
// size of each table under these keys. No header can spell them.
// An earlier release refuses a key that it does not know, in place of misreading the file.
const nodesKey, scenariosKey = "nodes: bytes", "scenarios: bytes"

// sideTable is a file of an input that goes beside the problem.
type sideTable struct {
	key  string
	file **File
	// mark tells its digest from that of another kind of table.
	mark string
}

// tables returns the places of the input's tables, in their stored order.
func (in *Input) tables() []sideTable {
	return []sideTable{{nodesKey, &in.Nodes, ""}, {scenariosKey, &in.Scenarios, "scenarios "}}
}

// joined returns the input as it is stored.
func (in Input) joined() File {
	var files []File
	size, digests := in.Problem.Size, ""
	for _, table := range in.tables() {
		if file := *table.file; file != nil {
			files, size, digests = append(files, *file), size+file.Size, digests+table.mark+file.Digest
		}
	}
	if files == nil {
		return in.Problem
	}
	open := func(ctx context.Context) io.Reader {
		var readers []io.Reader
		for _, file := range files {
			readers = append(readers, file.Open(ctx))
		}
		return io.MultiReader(append(readers, in.Problem.Open(ctx))...)
	}
	return File{Size: size, Digest: api.Digest(sha256.Sum256([]byte(digests + in.Problem.Digest))), Open: open}
}

// storedOptions returns the options as they are stored beside the input.
func (in Input) storedOptions(options map[string]string) map[string]string {
	if in.Nodes == nil && in.Scenarios == nil {
		return options
	}
	stored := map[string]string{}
	for _, table := range in.tables() {
		if file := *table.file; file != nil {
			stored[table.key] = strconv.FormatInt(file.Size, 10)
		}
	}
	maps.Copy(stored, options)
	return stored
}

// takeSizes undoes [Input.storedOptions], and returns the size of each table by its key.
func takeSizes(stored map[string]string) map[string]int64 {
	sizes := map[string]int64{}
	for _, table := range new(Input).tables() {
		if size, err := strconv.ParseInt(stored[table.key], 10, 64); err == nil {
			sizes[table.key] = size
			delete(stored, table.key)
		}
	}
	return sizes
}

// split undoes [Input.joined], for tables of these sizes. Files that were joined have no digests.
func split(joined File, sizes map[string]int64) Input {
	in := Input{Problem: joined}
	var start int64
	for _, table := range in.tables() {
		if size, has := sizes[table.key]; has {
			*table.file = new(section(joined, start, size))
			start += size
			in.Problem = section(joined, start, joined.Size-start)
		}
	}
	return in
}

func section(whole File, start, size int64) File {
	return File{Size: size, Open: func(ctx context.Context) io.Reader {
		r := whole.Open(ctx)
		_, _ = io.CopyN(io.Discard, r, start) // A reader that has failed gives its error again.
		if start+size == whole.Size {         // Only at its end is the whole compared with its digest.
			return r
		}
		return io.LimitReader(r, size)
	}}
}
