// Package input reads what a request brings: its headers, its files and the problem in them.
package input

import (
	"context"
	"slices"
	"strings"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// Headers are those of a submission, or of a request to a model.
type Headers struct {
	ID string
	// Named says that the sender chose the id, so the request may have been sent before.
	Named bool
	// These name uploads.
	Object, NodesObject, ScenariosObject string
	// WarmStart names a job.
	WarmStart, File string
	Options         map[string]string
}

// repeating has the options whose header may repeat. Their values take a line each.
var repeating = []string{"source", "sink", "column", "ranges-at", "each-closed"}

// HeadersOf reads the headers in any letter case. It draws an id if there is none.
func HeadersOf(msg *nats.Msg) Headers {
	h := Headers{ID: api.NewID(), Options: map[string]string{}}
	for key, values := range msg.Header {
		value := strings.Join(values, ", ") // a repeated header is then a malformed one
		switch name, ours := strings.CutPrefix(strings.ToLower(key), "flow-"); {
		case strings.EqualFold(key, api.IDHeader):
			h.ID, h.Named = value, true
		case strings.EqualFold(key, api.ObjectHeader):
			h.Object = value
		case strings.EqualFold(key, api.WarmStartHeader):
			h.WarmStart = value
		case strings.EqualFold(key, api.FileHeader):
			h.File = value
		case strings.EqualFold(key, api.NodesHeader):
			h.NodesObject = value
		case strings.EqualFold(key, api.ScenariosHeader):
			h.ScenariosObject = value
		case ours && slices.Contains(repeating, name):
			h.Options[name] = string(config.NodeList(append(config.Nodes(h.Options[name]).Names(), values...)...))
		case ours:
			h.Options[name] = value
		}
	}
	return h
}

// Has reports whether a request has a header, in any letter case.
func Has(msg *nats.Msg, header string) bool {
	for key := range msg.Header {
		if strings.EqualFold(key, header) {
			return true
		}
	}
	return false
}

// Name gives a request that has no id the one that was drawn, so that another daemon takes it for the same request.
func (h *Headers) Name(msg *nats.Msg) {
	if msg.Header == nil {
		msg.Header = nats.Header{}
	}
	if !h.Named {
		msg.Header.Set(api.IDHeader, h.ID)
	}
}

// Files returns the request's body, or the uploads that it names.
func (h *Headers) Files(ctx context.Context, s *store.Store, body []byte) (in store.Input, err error) {
	switch {
	case h.Object == "":
		in.Problem = store.FileOf(body)
	case len(body) > 0:
		err = network.Errorf(network.CodeBadInput, "the submission has both a body and %s", api.ObjectHeader)
	default:
		in.Problem, err = s.Public(ctx, h.Object)
	}
	if err == nil && h.NodesObject != "" {
		in.Nodes = new(store.File)
		*in.Nodes, err = s.Public(ctx, h.NodesObject)
	}
	if err == nil && h.ScenariosObject != "" {
		in.Scenarios = new(store.File)
		*in.Scenarios, err = s.Public(ctx, h.ScenariosObject)
	}
	if err != nil {
		return store.Input{}, err
	}
	return in, nil
}
