package worker

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// Peers returns the other daemons that are up, those with the most memory first.
func (w *Worker) Peers(ctx context.Context) ([]store.Presence, error) {
	daemons, err := w.Store.Daemons(ctx)
	daemons = slices.DeleteFunc(daemons, func(p store.Presence) bool { return p.Instance == w.Instance })
	slices.SortStableFunc(daemons, func(a, b store.Presence) int { return cmp.Compare(b.Memory, a.Memory) })
	return daemons, err
}

// Partners returns the peers that can share a job with this daemon, which are those of the same release.
func (w *Worker) Partners(ctx context.Context) ([]store.Presence, error) {
	peers, err := w.Peers(ctx)
	return slices.DeleteFunc(peers, func(p store.Presence) bool { return p.Release != Release() }), err
}

// Alternatives returns the peers that might take what this daemon has refused as "too_large", or for lack of free memory.
func (w *Worker) Alternatives(ctx context.Context, refusal error) ([]store.Presence, error) {
	peers, err := w.Peers(ctx)
	return slices.DeleteFunc(peers, func(p store.Presence) bool {
		return p.Limits == nil || *p.Limits == w.Limits() && api.HasCode(refusal, network.CodeTooLarge)
	}), err
}

// Offer gives a request that this daemon has refused to its [Worker.Alternatives], so that the answer does not depend
// on which daemon NATS picked. It returns the first reply or refusal but "too_large", or else this daemon's own.
func (w *Worker) Offer(ctx context.Context, subject func(instance string) string, request *nats.Msg, own error) ([]byte, error) {
	peers, err := w.Alternatives(ctx, own)
	if err != nil {
		return nil, err
	}
	tooSmall := map[network.Limits]bool{}
	for _, peer := range peers {
		if tooSmall[*peer.Limits] {
			continue
		}
		reply, err := w.Ask(ctx, peer.Instance, subject(peer.Instance), request)
		if errors.Is(err, nats.ErrNoResponders) || errors.Is(err, nats.ErrMaxPayload) {
			continue
		} else if err != nil {
			return nil, network.Errorf(network.CodeUnavailable, "passing the request to %s: %v", peer.Name, err)
		}
		if refusal := api.RefusalIn(reply); !api.HasCode(refusal, network.CodeTooLarge) {
			return reply, refusal
		}
		tooSmall[*peer.Limits] = true
	}
	return nil, own
}
