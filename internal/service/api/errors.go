package api

import (
	"errors"
	"slices"
	"strings"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/network"
)

// StoreCode returns the code for a failure of JetStream.
func StoreCode(err error) string {
	const accountResources, serverResources, storageResources, storeFailed = 10002, 10023, 10047, 10077
	e, ok := errors.AsType[*jetstream.APIError](err)
	if ok && (slices.Contains([]jetstream.ErrorCode{accountResources, serverResources, storageResources}, e.ErrorCode) ||
		e.ErrorCode == storeFailed && (strings.Contains(e.Description, "maximum") || strings.Contains(e.Description, "space"))) {
		return network.CodeFull
	}
	return network.CodeUnavailable
}
