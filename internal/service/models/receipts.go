package models

import (
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// receipt is the version that a request made. The log's first entry from Sequence on has the reply, until it is trimmed.
type receipt struct {
	store.Request
	Version  int64          `json:"version"`
	Status   network.Status `json:"status"`
	Sequence uint64         `json:"sequence"`
}

// receipts are those of the latest requests that had ids.
type receipts struct {
	inOrder []receipt
	byID    map[string]receipt
}

func (rs *receipts) add(r receipt) {
	if r.ID == "" {
		return
	}
	if len(rs.inOrder) == mostReceipts {
		delete(rs.byID, rs.inOrder[0].ID)
		rs.inOrder = rs.inOrder[1:]
	}
	rs.inOrder, rs.byID[r.ID] = append(rs.inOrder, r), r
}

func (rs *receipts) find(id string) (receipt, bool) {
	r, found := rs.byID[id]
	return r, found
}

// latest returns those to put in a snapshot. They take at most a small part of the room that the models have left.
func (rs *receipts) latest(spare int64) []receipt {
	count := min(int64(len(rs.inOrder)), max(spare/spareDivisor/bytesPerReceipt, fewestReceipts))
	return rs.inOrder[int64(len(rs.inOrder))-count:]
}
