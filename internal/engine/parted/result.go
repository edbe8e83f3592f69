package parted

import (
	"bufio"
	"context"
	"encoding/json"
	"io"

	"github.com/flowd-engine/flowd/network"
)

// proveFlows returns the checked result of some points. A long one goes to the store as it is checked,
// and what comes back only names it. The store keeps nothing of a result whose check fails.
func (s *solve) proveFlows(ctx context.Context, points string) (r *network.Result, err error) {
	if s.Arcs+s.Nodes <= mostHeldNumbers {
		var flows network.Vector
		r, err = s.check(ctx, points, flows.Append)
		if err == nil {
			r.Flows = flows
			s.sign(r)
		}
		return r, err
	}
	content, w := io.Pipe()
	written := make(chan struct{})
	go func() {
		defer close(written)
		r, err = s.writeResult(ctx, points, bufio.NewWriterSize(w, bufferSize))
		w.CloseWithError(err)
	}()
	const leastBytesPerNumber = 2
	object, failure := s.PutResult(ctx, leastBytesPerNumber*int64(s.Arcs+s.Nodes), content)
	content.CloseWithError(failure)
	<-written
	if failure != nil {
		return nil, failure
	}
	r = r.WithoutVectors()
	r.Object = object
	return r, nil
}

// writeResult puts the flows first, since the rest is known only once they have been checked. Flush reports any failed write.
func (s *solve) writeResult(ctx context.Context, points string, w *bufio.Writer) (*network.Result, error) {
	_, _ = w.WriteString(`{"flows":[`)
	separator := ""
	r, err := s.check(ctx, points, func(flow network.Decimal) {
		_, _ = w.WriteString(separator)
		_, _ = w.WriteString(flow.String())
		separator = ","
	})
	if err != nil {
		return nil, err
	}
	s.sign(r)
	rest, err := json.Marshal(r)
	if err != nil {
		return nil, err
	}
	_, _ = w.WriteString("],")
	_, _ = w.Write(rest[len("{"):])
	return r, w.Flush()
}
