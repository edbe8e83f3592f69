package models

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/flowd-engine/flowd/internal/service/store"
)

// replies are the objects that hold those of a model's replies that fit no message.
// One stays while its version is the current one, and then for as long as a client may need to fetch it.
type replies struct {
	log    *store.ModelLog
	stored []*storedReply // oldest first
}

type storedReply struct {
	object        string
	version, size int64
	expires       time.Time // zero while it is to stay
}

const noVersion = -1

func (r *storedReply) expiring() bool { return !r.expires.IsZero() }

func (r *storedReply) expireSoon() {
	r.expires = time.Now().Add(fetchGrace + time.Duration(r.size/slowestFetch)*time.Second)
}

// objectIn returns the object that a reply names, if any.
func objectIn(reply []byte) string {
	var summary struct{ Object string }
	_ = json.Unmarshal(reply, &summary) // No reply names no object.
	return summary.Object
}

// put stores a reply, and returns the name of its object. Expiring replies go early, rather than take half of the room.
func (rs *replies) put(ctx context.Context, version int64, reply []byte, p store.Purpose) (object string, _ error) {
	r := &storedReply{version: version, size: int64(len(reply))}
	space, err := rs.log.SpaceForReplies(ctx)
	for err == nil && rs.anyExpiring() && rs.size()+r.size > space.Left(store.NewWork) {
		oldest := rs.stored[slices.IndexFunc(rs.stored, (*storedReply).expiring)]
		rs.drop(ctx, func(r *storedReply) bool { return r == oldest })
		space, err = rs.log.SpaceForReplies(ctx)
	}
	if err := cmp.Or(err, space.Admit(r.size, p)); err != nil {
		return "", err
	}
	r.object, err = rs.log.PutReply(ctx, reply)
	if err != nil {
		return "", err
	}
	if r.size > space.Left(store.NewWork) { // It only borrows the room that is kept for the results of jobs.
		r.expireSoon()
	}
	rs.stored = append(rs.stored, r)
	return r.object, nil
}

func (rs *replies) size() (total int64) {
	for _, r := range rs.stored {
		total += r.size
	}
	return total
}

func (rs *replies) anyExpiring() bool { return slices.ContainsFunc(rs.stored, (*storedReply).expiring) }

func (rs *replies) find(object string) *storedReply {
	if i := slices.IndexFunc(rs.stored, func(r *storedReply) bool { return r.object == object }); i >= 0 {
		return rs.stored[i]
	}
	return nil
}

// renew gives one more client time to fetch a reply.
func (rs *replies) renew(object string) {
	if r := rs.find(object); r != nil && r.expiring() {
		r.expireSoon()
	}
}

// keepOnly lets the replies of all other versions expire.
func (rs *replies) keepOnly(version int64) {
	for _, r := range rs.stored {
		if r.version != version && !r.expiring() {
			r.expireSoon()
		}
	}
}

// adopt takes over what earlier owners have stored. Only the answer of the current version stays.
func (rs *replies) adopt(ctx context.Context, version int64, answer string) {
	names, _ := rs.log.Replies(ctx) // The next owner looks again.
	for _, object := range names {
		if rs.find(object) == nil {
			rs.stored = append(rs.stored, &storedReply{object: object})
		}
	}
	rs.keepOnly(noVersion)
	if r := rs.find(answer); r != nil {
		r.version, r.expires = version, time.Time{}
	}
}

func (rs *replies) dropExpired(ctx context.Context) {
	rs.drop(ctx, func(r *storedReply) bool { return r.expiring() && time.Now().After(r.expires) })
}

func (rs *replies) drop(ctx context.Context, unwanted func(*storedReply) bool) {
	var kept []*storedReply
	for _, r := range rs.stored {
		if unwanted(r) {
			rs.log.DropReply(ctx, r.object)
		} else {
			kept = append(kept, r)
		}
	}
	rs.stored = kept
}
