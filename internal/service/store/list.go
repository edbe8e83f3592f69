package store

import (
	"cmp"
	"context"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// searchTime is how long one page may look through old records. A page that is cut short says where to go on.
const searchTime = time.Second

// List returns a page of the jobs that match a query, in at most so many bytes. Pages go from the job that changed last to
// the one that changed first, and each is in order of submission, the latest first. Their results are cut to a
// summary, and must not be changed. It leaves out any record that it cannot read.
func (s *Store) List(ctx context.Context, q api.Query, room int64) (api.Page, error) {
	ctx, cancel := context.WithTimeout(ctx, 4*callTimeout)
	defer cancel()
	p, err := newPager(q, room)
	if err != nil {
		return api.Page{}, err
	}
	cached, records, err := s.latest(ctx)
	if err != nil {
		return api.Page{}, api.StoreError("listing the jobs", err)
	}
	state := records.CachedInfo().State
	first := max(state.FirstSeq, 1)
	p.end = min(p.end, state.LastSeq+1)
	p.take(cached)
	if isEveryRecord := len(cached) < mostListed && state.Msgs <= uint64(len(cached)); isEveryRecord && !p.full {
		p.end = first
	}
	for began := time.Now(); !p.full && p.end > first && time.Since(began) < searchTime; {
		start := p.end - min(p.end-first, mostListed)
		stretch, err := collect(ctx, records, ">", start, p.end-1, listingOf)
		if err != nil {
			return api.Page{}, api.StoreError("listing the jobs", err)
		}
		if p.take(stretch); !p.full {
			p.end = start
		}
	}
	if p.end > first {
		p.page.Next = strconv.FormatUint(p.end, 10)
	}
	slices.SortFunc(p.page.Jobs, func(a, b api.Status) int { return b.Submitted.Compare(a.Submitted) })
	return p.page, nil
}

// pager fills a page, going backwards through the records' stream.
type pager struct {
	api.Query
	page api.Page
	room int64
	full bool
	// end is the sequence before which it has still to look.
	end uint64
}

func newPager(q api.Query, room int64) (*pager, error) {
	end, err := strconv.ParseUint(cmp.Or(q.After, strconv.FormatUint(math.MaxUint64, 10)), 10, 64)
	switch {
	case err != nil:
		return nil, network.Errorf(network.CodeBadOption, "after is %.40q, but it must be the next of an earlier page", q.After)
	case q.Limit < 0 || q.Limit > mostListed:
		return nil, network.Errorf(network.CodeBadOption, "limit is %d, but it must be from 1 to %d", q.Limit, mostListed)
	case !slices.Contains([]api.State{"", api.StateQueued, api.StateRunning, api.StateDone}, q.State):
		return nil, network.Errorf(network.CodeBadOption, "state is %.40q, but it must be queued, running or done", q.State)
	case !slices.Contains(statuses, q.Status):
		return nil, network.Errorf(network.CodeBadOption, "status is %.40q, but it must be one of %s", q.Status, statuses[1:])
	}
	q.Limit, q.Search = cmp.Or(q.Limit, mostListed), strings.ToLower(q.Search)
	return &pager{Query: q, page: api.Page{Jobs: []api.Status{}}, room: room, end: end}, nil
}

var statuses = []network.Status{
	"", network.StatusOptimal, network.StatusInfeasible, network.StatusUnbounded,
	network.StatusLimit, network.StatusCancelled, network.StatusError,
}

// take goes through some listings from the last, until the page is full.
func (p *pager) take(listings []listing) {
	for _, e := range slices.Backward(listings) {
		if p.full || e.sequence >= p.end {
			continue
		}
		if e.status != nil && p.matches(e.status) {
			data, _ := json.Marshal(e.status) // The reply fails in the same way.
			p.room -= int64(len(data) + len(","))
			if p.full = p.room < 0 && len(p.page.Jobs) > 0; p.full {
				return
			}
			p.page.Jobs = append(p.page.Jobs, *e.status)
		}
		p.end, p.full = e.sequence, len(p.page.Jobs) == p.Limit
	}
}

func (p *pager) matches(job *api.Status) bool {
	var status network.Status
	if job.Result != nil {
		status = job.Result.Status
	}
	text := strings.ToLower(job.ID + "\n" + job.Label + "\n" + job.File)
	return allows(p.State, job.State) && allows(p.Status, status) && allows(p.Label, job.Label) &&
		allows(p.Worker, job.Worker) && strings.Contains(text, p.Search)
}

func allows[T ~string](wanted, have T) bool { return wanted == "" || wanted == have }
