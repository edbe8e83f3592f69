package api

import (
	"errors"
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
	return network.Errorf(StoreCode(err), "%s: %v", doing, err)
}

// StoreCode returns "full" if JetStream refused a write for lack of room, and otherwise "unavailable".
func StoreCode(err error) string {
	const (
		accountResources, serverResources, storageResources = 10002, 10023, 10047
		messageTooLarge, storeFailed, sealed                = 10054, 10077, 10109
	)
	if errors.Is(err, nats.ErrMaxPayload) {
		return network.CodeFull
	}
	if e, ok := errors.AsType[*jetstream.APIError](err); ok {
		switch e.ErrorCode {
		case accountResources, serverResources, storageResources, messageTooLarge, sealed:
			return network.CodeFull
		case storeFailed:
			if strings.Contains(e.Description, "maximum") || strings.Contains(e.Description, "space") {
				return network.CodeFull
			}
		}
	}
	return network.CodeUnavailable
}

// HasCode reports whether err is an error with this code.
func HasCode(err error, code string) bool { return err != nil && network.AsError(err, "").Code == code }
