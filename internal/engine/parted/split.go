package parted

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"io"
	"strconv"

	"golang.org/x/sync/errgroup"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/network"
)

// format is the version of the stored files. A job whose files have another starts over from its problem.
const format = 1

const manifestName = "manifest"

// manifest is the file that names the others. It is stored last, so all that it names is whole.
type manifest struct {
	Format int
	Outline
	PartArcs []int
	// Supply is the total after the lower bounds have moved into the supplies, and FixedCost is what those bounds cost.
	Supply, FixedCost float64
	Checkpoint        checkpoint
}

// checkpoint is the end of a phase.
type checkpoint struct {
	Points string // names the parts' points; it is empty at the start
	Phases int64
	Error  int64 // as in [epsilon.Settings]
}

func partName(part int) string                 { return "part-" + strconv.Itoa(part+1) }
func pointName(points string, part int) string { return points + "." + partName(part) }

// prepare takes over the files of an earlier attempt, or else makes them.
func (s *solve) prepare(ctx context.Context) error {
	stored, err := s.Store.Open(ctx, manifestName)
	if err == nil {
		err = json.NewDecoder(stored).Decode(&s.manifest)
	}
	if err == nil && s.Format == format || hasCode(err, network.CodeUnavailable) {
		return err
	}
	outline, err := s.File.Outline(ctx, s.Parts)
	if err != nil {
		return err
	}
	s.manifest = manifest{Format: format, Outline: *outline, Checkpoint: checkpoint{Error: outline.MaxCost}}
	if s.Unbalanced {
		return nil
	}
	if err := s.split(ctx); err != nil {
		return err
	}
	return s.saveManifest(ctx)
}

func (s *solve) saveManifest(ctx context.Context) error {
	data, err := json.Marshal(s.manifest)
	if err != nil {
		return err
	}
	return s.Store.Put(ctx, manifestName, bytes.NewReader(data))
}

// split stores all the parts at once, as the file streams by. A part is varints: the tail,
// head, cost and capacity of each arc that has an end in it, and then its supplies.
func (s *solve) split(ctx context.Context) error {
	storing, ctx := errgroup.WithContext(ctx)
	var pipes []*io.PipeWriter
	var parts []*bufio.Writer
	for i := range s.Bounds.Shards() {
		r, w := io.Pipe()
		pipes, parts = append(pipes, w), append(parts, bufio.NewWriterSize(w, bufferSize))
		storing.Go(func() error {
			err := s.Store.Put(ctx, partName(i), r)
			r.CloseWithError(err)
			return err
		})
	}
	err := s.deal(ctx, parts)
	for i, pipe := range pipes {
		if err == nil {
			err = parts[i].Flush()
		}
		pipe.CloseWithError(err)
	}
	if failure := storing.Wait(); failure != nil {
		return failure
	}
	return err
}

func (s *solve) deal(ctx context.Context, parts []*bufio.Writer) error {
	s.PartArcs = make([]int, len(parts))
	supply := make([]int64, s.Nodes)
	n, _, err := s.File.stream(ctx, func(batch *network.Network) error {
		// The outline has shown that the costs and the lower bounds fit.
		costs, _ := batch.Cost.Units(s.CostPlaces)
		lowers, _ := batch.Lower.Units(s.FlowPlaces)
		capacities := s.capacities(batch, lowers)
		s.FixedCost += batch.Cost.Dot(&batch.Lower).Float64()
		for a, tail := range batch.Tail {
			head := batch.Head[a]
			supply[tail] -= lowers[a]
			supply[head] += lowers[a]
			for _, i := range s.holders(tail, head) {
				if i >= 0 {
					s.PartArcs[i]++
					writeNumbers(parts[i], int64(tail), int64(head), costs[a], capacities[a])
				}
			}
		}
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	given, _ := n.Supply.Units(s.FlowPlaces)
	for v := range supply {
		s.Supply += float64(max(supply[v]+given[v], 0))
		writeNumbers(parts[s.Bounds.Owner(int32(v))], supply[v]+given[v])
	}
	return nil
}

// holders returns the parts that have an arc: that of its tail, and that of its head or else −1.
func (o *Outline) holders(tail, head int32) [2]int {
	from, to := o.Bounds.Owner(tail), o.Bounds.Owner(head)
	if to == from {
		to = -1
	}
	return [2]int{from, to}
}

// capacities returns what each arc can carry above its lower bound, up to the flow bound.
func (o *Outline) capacities(batch *network.Network, lowers []int64) []int64 {
	ample := network.NewDecimal(intflow.FlowLimit, o.FlowPlaces)
	var uppers network.Vector
	for a := range batch.Arcs() {
		if upper := batch.Upper.At(a); batch.Capacitated(a) && upper.Cmp(ample) < 0 {
			uppers.Append(upper)
		} else {
			uppers.Append(ample)
		}
	}
	capacities, _ := uppers.Units(o.FlowPlaces)
	for a, lower := range lowers {
		capacities[a] = min(capacities[a]-lower, o.FlowBound)
	}
	return capacities
}

// writeNumbers leaves any error for the writer's Flush.
func writeNumbers(w *bufio.Writer, numbers ...int64) {
	buffer := w.AvailableBuffer()
	for _, x := range numbers {
		buffer = binary.AppendVarint(buffer, x)
	}
	_, _ = w.Write(buffer)
}

// numbers reads the varints of a file. After an error it gives zeros.
type numbers struct {
	from *bufio.Reader
	err  error
}

func openNumbers(ctx context.Context, store Store, name string) *numbers {
	r, err := store.Open(ctx, name)
	return &numbers{bufio.NewReaderSize(r, bufferSize), err}
}

func (n *numbers) next() (x int64) {
	if n.err == nil {
		x, n.err = binary.ReadVarint(n.from)
	}
	return x
}

// list reads so many numbers.
func (n *numbers) list(count int64) []int64 {
	list := make([]int64, 0, min(count, 1<<24))
	for int64(len(list)) < count && n.err == nil {
		list = append(list, n.next())
	}
	return list
}

// end reads to the end, where the store checks the file's digest, and returns the first error.
func (n *numbers) end() error {
	if n.err == nil {
		_, n.err = io.Copy(io.Discard, n.from)
	}
	return n.err
}

func (s *solve) dropPoints(ctx context.Context, points string) {
	for i := 0; points != "" && i < len(s.PartArcs); i++ {
		s.Store.Delete(ctx, pointName(points, i))
	}
}

func (s *solve) dropPieces(ctx context.Context) {
	s.Store.Delete(ctx, manifestName)
	s.dropPoints(ctx, s.Checkpoint.Points)
	for i := range s.PartArcs {
		s.Store.Delete(ctx, partName(i))
	}
}
