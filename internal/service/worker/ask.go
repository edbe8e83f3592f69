package worker

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
)

var (
	errPeerGone    = errors.New("it has stopped answering")
	errMessageLost = errors.New("the request or its reply was lost")
)

// Ask passes a request to a peer. A reply may take minutes, so it waits for as long as the peer is listed and sends pulses.
// A dead peer sends no reply, and a server that restarts loses the messages that are on their way.
func (w *Worker) Ask(ctx context.Context, instance, subject string, request *nats.Msg) ([]byte, error) {
	passed, sub, err := api.WithPulses(w.Conn, subject, request)
	if err != nil {
		return nil, err
	}
	defer func() { _ = sub.Unsubscribe() }()
	if err := w.Conn.PublishMsg(passed); err != nil {
		return nil, err
	}
	for heard := time.Now(); ; {
		msg, err := nextWithin(ctx, sub, longestHeartbeat)
		switch {
		case err != nil:
			return nil, err
		case msg == nil:
			if err := w.checkSilentPeer(ctx, instance, time.Since(heard)); err != nil {
				return nil, err
			}
		case msg.Subject == passed.Reply:
			return msg.Data, nil
		default:
			heard = time.Now()
		}
	}
}

// nextWithin returns neither a message nor an error after a silence.
func nextWithin(ctx context.Context, sub *nats.Subscription, wait time.Duration) (*nats.Msg, error) {
	waiting, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	msg, err := sub.NextMsgWithContext(waiting)
	if errors.Is(err, context.DeadlineExceeded) {
		return nil, ctx.Err()
	}
	return msg, err
}

// checkSilentPeer returns an error if no reply can be expected any more. A peer of another release may send no pulses.
func (w *Worker) checkSilentPeer(ctx context.Context, instance string, silence time.Duration) error {
	peers, err := w.Peers(ctx)
	i := slices.IndexFunc(peers, func(p store.Presence) bool { return p.Instance == instance })
	switch {
	case i < 0:
		return cmp.Or(err, errPeerGone)
	case peers[i].Release == Release() && silence > max(w.Store.Lease(), api.MissedPulses):
		return errMessageLost
	}
	return nil
}
