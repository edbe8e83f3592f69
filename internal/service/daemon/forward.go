package daemon

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// forward offers a submission that is past this daemon's limits to daemons with other limits, so that the
// answer does not depend on which of them NATS picked. It returns tooLarge if none has another answer.
func (d *daemon) forward(ctx context.Context, s submission, msg *nats.Msg, tooLarge error) error {
	daemons, err := d.store.Daemons(ctx)
	if err != nil {
		return err
	}
	slices.SortStableFunc(daemons, func(a, b store.Presence) int { return cmp.Compare(b.Memory, a.Memory) })
	offer := &nats.Msg{Header: nats.Header{api.IDHeader: {s.id}}, Data: msg.Data}
	for key, values := range msg.Header {
		if !strings.EqualFold(key, api.IDHeader) {
			offer.Header[key] = values
		}
	}
	ctx, cancel := context.WithTimeout(ctx, api.SubmitTimeout(s.object != ""))
	defer cancel()
	refused := map[network.Limits]bool{d.limits(): true}
	for _, peer := range daemons {
		if peer.Limits == nil || refused[*peer.Limits] {
			continue
		}
		offer.Subject = d.prefix.Internal(api.Submit, peer.Instance)
		reply, err := d.askWhileUp(ctx, peer, offer)
		if errors.Is(err, nats.ErrNoResponders) || errors.Is(err, nats.ErrMaxPayload) {
			continue
		} else if err != nil {
			return network.Errorf(network.CodeUnavailable, "passing the job to %s: %v", peer.Name, err)
		}
		if refusal := refusalIn(reply); !api.HasCode(refusal, network.CodeTooLarge) {
			return refusal
		}
		refused[*peer.Limits] = true
	}
	return tooLarge
}

// askWhileUp waits for a peer's reply for as long as the peer is listed. A reply may take minutes, and a dead peer sends none.
func (d *daemon) askWhileUp(ctx context.Context, peer store.Presence, request *nats.Msg) (*nats.Msg, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	go func() {
		for pause(ctx, longestHeartbeat); ctx.Err() == nil; pause(ctx, longestHeartbeat) {
			daemons, err := d.store.Daemons(ctx)
			if !slices.ContainsFunc(daemons, func(p store.Presence) bool { return p.Instance == peer.Instance }) {
				stop(cmp.Or(err, errors.New("it has stopped answering")))
			}
		}
	}()
	reply, err := d.conn.RequestMsgWithContext(ctx, request)
	if err != nil {
		return nil, cmp.Or(context.Cause(ctx), err)
	}
	return reply, nil
}

// submitForwarded takes a submission from another daemon, which counts and publishes any refusal.
func (d *daemon) submitForwarded(ctx context.Context, msg *nats.Msg) (any, error) {
	return struct{}{}, d.accept(ctx, new(submissionIn(msg)), msg.Data)
}
