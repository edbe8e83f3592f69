package jobs

import (
	"context"
	"encoding/json"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/trace"
	"github.com/flowd-engine/flowd/network"
)

// mostTraced is how many reports a job's trace keeps. They take about 60 KB of its record.
const mostTraced = 512

// traceWait is how long the daemon that runs a job has to hand over its trace.
const traceWait = 2 * time.Second

func (s *Service) traceSubject(instance string) string { return s.Prefix.Internal("trace", instance) }

// traceOf returns the reply with a job's trace. That of a running job is in its daemon's memory.
func (s *Service) traceOf(ctx context.Context, r *store.Record) (any, error) {
	if r.State != api.StateRunning {
		reports, err := r.Reports()
		return s.traceReply(r.ID, reports), err
	}
	asking, cancel := context.WithTimeout(ctx, traceWait)
	defer cancel()
	reply, err := s.Conn.RequestWithContext(asking, s.traceSubject(r.Instance), []byte(r.ID))
	if err != nil {
		return nil, network.Errorf(network.CodeUnavailable, "the job's daemon %s does not answer", r.Worker)
	}
	return json.RawMessage(reply.Data), api.RefusalIn(reply.Data)
}

// traceHere answers another daemon.
func (s *Service) traceHere(ctx context.Context, msg *nats.Msg) (any, error) {
	if j := s.attemptAt(idIn(msg)); j != nil {
		return s.traceReply(j.ID, j.Trace.Reports()), nil
	}
	r, err := s.Store.Record(ctx, idIn(msg)) // The job has ended meanwhile.
	if err != nil {
		return nil, err
	}
	reports, err := r.Reports()
	return s.traceReply(r.ID, reports), err
}

func (s *Service) traceReply(id string, reports []network.Progress) any {
	const mostBytesPerReport = 512
	fitting := trace.Thin(reports, int(api.Room(s.Conn.MaxPayload())/mostBytesPerReport))
	return map[string]any{"id": id, "trace": append([]network.Progress{}, fitting...)}
}
