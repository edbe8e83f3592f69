package objects

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"slices"

	"github.com/nats-io/nats.go/jetstream"
)

// message is what the server tells of a stored message.
type message struct {
	Subject  string `json:"subject"`
	Sequence uint64 `json:"seq"`
	Data     []byte `json:"data"`
}

// nextMessage returns the first message that matches a filter, from a sequence on. It makes the same request as
// GetMsg of nats.go, but spares the JSON decoder its slow scan of each chunk.
func (s *session) nextMessage(ctx context.Context, filter string, from uint64) (*message, error) {
	prefix := jetstream.DefaultAPIPrefix
	if s.domain != "" {
		prefix = "$JS." + s.domain + ".API."
	}
	request, err := json.Marshal(map[string]any{"seq": from, "next_by_subj": filter})
	if err != nil {
		return nil, err
	}
	return call(ctx, s, func(ctx context.Context) (*message, error) {
		reply, err := s.conn.RequestWithContext(ctx, prefix+"STREAM.MSG.GET."+s.Stream(), request)
		if err != nil {
			return nil, err
		}
		return messageIn(reply.Data)
	})
}

// messageIn decodes a reply. It cuts the payload out first, which is safe because base64 holds no quote.
func messageIn(reply []byte) (*message, error) {
	before, rest, found := bytes.Cut(reply, []byte(`"data":"`))
	payload, after, _ := bytes.Cut(rest, []byte(`"`))
	if found {
		reply = slices.Concat(before, []byte(`"data":null`), after)
	}
	var envelope struct {
		Error   *jetstream.APIError
		Message *message
	}
	err := json.Unmarshal(reply, &envelope)
	switch {
	case err != nil:
		return nil, err
	case envelope.Error != nil:
		return nil, envelope.Error
	case envelope.Message == nil:
		return nil, errors.New("the server's reply holds no message")
	case found:
		envelope.Message.Data, err = base64.StdEncoding.AppendDecode(nil, payload)
	}
	return envelope.Message, err
}
