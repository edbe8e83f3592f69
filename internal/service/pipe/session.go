package pipe

import (
	"context"
	"errors"
	"sync"
	"time"
)

// Session is a conversation with a caller in this process, which lends its arrays in place of sending them.
// One goroutine at a time may use it, but any may close it.
type Session struct {
	conversation
	ctx    context.Context
	cancel context.CancelFunc
	// answering is held for as long as a request's arrays are in use.
	answering sync.Mutex
	messages  chan message

	awaitsReply bool
	next        message // one that did not fit the caller's buffer
}

// The errors of a session that is misused.
var (
	ErrClosed    = errors.New("the session is closed")
	ErrOutOfTurn = errors.New("a session takes one request at a time, and answers only that")
)

// NewSession returns a session, which the caller must close.
func NewSession() *Session {
	s := &Session{messages: make(chan message, 1)}
	s.ctx, s.cancel = context.WithCancel(context.Background())
	s.tell = s.post
	return s
}

func (s *Session) post(r reply) {
	select {
	case s.messages <- r.encode():
	case <-s.ctx.Done():
	}
}

// Send begins a request. lend returns the i-th array that the header lists, which has so many bytes.
// The arrays are only read, and must stay as they are until the reply has been received or the session is closed.
func (s *Session) Send(header []byte, lend func(i int, bytes int64) []byte) error {
	if s.awaitsReply {
		return ErrOutOfTurn
	}
	s.answering.Lock()
	if s.ctx.Err() != nil {
		s.answering.Unlock()
		return ErrClosed
	}
	s.awaitsReply = true
	r, err := parseRequest(header, func(i int, bytes int64) ([]byte, error) { return lend(i, bytes), nil })
	answer := func() {
		defer s.answering.Unlock()
		if err != nil {
			s.post(refusal(err))
		} else {
			s.post(s.answer(s.ctx, r))
		}
	}
	if err != nil || r.isBrief() { // To wake another thread would take longer than the work.
		answer()
	} else {
		go answer()
	}
	return nil
}

// Receive waits for the next message, and returns its size, or zero if none has come in time.
// It copies the message to a buffer that has room for it, and otherwise keeps it for the next call.
func (s *Session) Receive(buffer []byte, wait time.Duration) (size int, _ error) {
	if !s.awaitsReply {
		return 0, ErrOutOfTurn
	}
	if s.next.parts == nil {
		s.next = s.await(wait)
	}
	if s.ctx.Err() != nil {
		return 0, ErrClosed
	}
	size = s.next.size()
	if size == 0 || size > len(buffer) {
		return size, nil
	}
	for _, part := range s.next.parts {
		buffer = buffer[copy(buffer, part):]
	}
	s.awaitsReply, s.next = s.next.isEvent, message{}
	return size, nil
}

func (s *Session) await(wait time.Duration) (m message) {
	if len(s.messages) > 0 { // A timer would cost a brief request a twentieth of its time.
		return <-s.messages
	}
	select {
	case m = <-s.messages:
	case <-s.ctx.Done():
	case <-time.After(wait):
	}
	return m
}

// Close stops any request, and returns once its arrays are no longer in use.
func (s *Session) Close() {
	s.cancel()
	s.answering.Lock()
	defer s.answering.Unlock()
	s.end()
}
