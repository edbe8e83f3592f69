package api

import (
	"context"
	"errors"
	"net"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/network"
)

// JetStream returns the JetStream of a domain, or with none the server's own. A call waits so long for its answer.
func JetStream(conn *nats.Conn, domain string, timeout time.Duration) (jetstream.JetStream, error) {
	options := []jetstream.JetStreamOpt{jetstream.WithDefaultTimeout(timeout), jetstream.WithPublishAsyncTimeout(timeout)}
	if domain != "" {
		return jetstream.NewWithDomain(conn, domain, options...)
	}
	return jetstream.New(conn, options...)
}

// StoreError gives a failure of JetStream its code. It passes on nil, and an error that has a code.
func StoreError(doing string, err error) error {
	if _, coded := errors.AsType[*network.Error](err); err == nil || coded {
		return err
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return network.Errorf(network.CodeUnavailable, "%s: NATS does not answer; it may be down or out of reach", doing)
	}
	return network.Errorf(StoreCode(err), "%s: %v", doing, err)
}

// StoreCode returns "full" if JetStream refused a write for lack of room, and otherwise "unavailable".
func StoreCode(err error) string {
	const (
		accountResources, serverResources, storageResources = 10002, 10023, 10047
		mostStreams, messageTooLarge, storeFailed, sealed   = 10027, 10054, 10077, 10109
	)
	if errors.Is(err, nats.ErrMaxPayload) {
		return network.CodeFull
	}
	if e, ok := errors.AsType[*jetstream.APIError](err); ok {
		switch e.ErrorCode {
		case accountResources, serverResources, storageResources, mostStreams, messageTooLarge, sealed:
			return network.CodeFull
		case storeFailed:
			if strings.Contains(e.Description, "maximum") || strings.Contains(e.Description, "space") {
				return network.CodeFull
			}
		}
	}
	return network.CodeUnavailable
}

// IsBreak reports whether a message was lost because the connection broke. The connection then mends itself.
func IsBreak(err error) bool {
	_, writeFailed := errors.AsType[*net.OpError](err)
	return writeFailed || errors.Is(err, nats.ErrDisconnected) || errors.Is(err, nats.ErrReconnectBufExceeded)
}

// Brim returns how much flowd stores under a limit of so many bytes. It never lets a limit be met: a full account
// refuses even the writes that would end a job, and nats-server 2.9.10 drops the oldest message of a full stream.
func Brim(limit int64) int64 {
	const mostSpare = 4 << 20
	return limit - min(limit/10, mostSpare)
}

// HasCode reports whether err is an error with this code.
func HasCode(err error, code string) bool { return err != nil && network.AsError(err, "").Code == code }
