package jobs

import (
	"github.com/flowd-engine/flowd/internal/service/input"
	"github.com/flowd-engine/flowd/internal/service/store"
)

// parsedKey names the parsed problem of one submission.
type parsedKey struct {
	id string
	store.Identity
}

// parsedProblem holds some bytes of the memory budget.
type parsedProblem struct {
	input.Parsed
	reserved int64
}

// keepParsed saves a second parse if the job comes to this daemon at once. It does nothing if memory is short.
func (s *Service) keepParsed(key parsedKey, p input.Parsed, footprint int64) {
	kept := &parsedProblem{Parsed: p, reserved: footprint / 4} // A parsed problem takes about that much.
	if !s.Memory.TryAcquire(kept.reserved) {
		return
	}
	if _, twin := s.parsed.LoadOrStore(key, kept); twin {
		s.Memory.Release(kept.reserved)
	}
}

// takeParsed returns the problem that is kept under a key, or nil. It frees its memory.
func (s *Service) takeParsed(key parsedKey) *input.Parsed {
	value, found := s.parsed.LoadAndDelete(key)
	if !found {
		return nil
	}
	kept := value.(*parsedProblem)
	s.Memory.Release(kept.reserved)
	return &kept.Parsed
}
