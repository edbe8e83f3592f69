package api

import (
	"maps"
	"time"

	"github.com/nats-io/nats.go"
)

// A request with PulseHeader gets a pulse every PulseEvery until its reply, so that its sender can tell a slow daemon from
// one that hangs. The pulses go to the reply subject with PulseSuffix.
const (
	PulseHeader = "Flowd-Pulse"
	PulseSuffix = ".pulse"
	PulseEvery  = 500 * time.Millisecond
	// MissedPulses is the silence after which a daemon that was at work is taken to hang.
	MissedPulses = 6 * PulseEvery
)

// WithPulses returns a message as a request that asks for pulses, and the subscription that gets them and the reply.
// The caller publishes the one, and ends the other.
func WithPulses(conn *nats.Conn, subject string, msg *nats.Msg) (*nats.Msg, *nats.Subscription, error) {
	inbox := conn.NewInbox()
	sub, err := conn.SubscribeSync(inbox + ".>")
	if err != nil {
		return nil, nil, err
	}
	request := &nats.Msg{Subject: subject, Reply: inbox + ".reply", Header: nats.Header{PulseHeader: {"1"}}, Data: msg.Data}
	maps.Copy(request.Header, msg.Header)
	return request, sub, nil
}
