package objects

import (
	"errors"
	"testing"

	"github.com/nats-io/nats.go/jetstream"
)

func TestRepliesAreReadAsJSONWouldReadThem(t *testing.T) {
	for reply, want := range map[string]string{
		`{"type":"t","message":{"subject":"s","seq":7,"data":"Zmxvdw==","time":"now"}}`: "flow",
		`{"message":{"subject":"\"data\":\"","seq":7,"data":"Zmxvdw=="}}`:               "flow",
		`{"message": {"seq": 7, "data": "Zmxvdw=="}}`:                                   "flow",
		`{"message":{"seq":7}}`: "",
	} {
		if m, err := messageIn([]byte(reply)); err != nil || m.Sequence != 7 || string(m.Data) != want {
			t.Errorf("%s gave %+v, %v", reply, m, err)
		}
	}
	for _, reply := range []string{``, `{}`, `{"message":{"data":"Zm`, `{"message":{"data":"!"}}`} {
		if m, err := messageIn([]byte(reply)); err == nil {
			t.Errorf("%s gave %+v", reply, m)
		}
	}
	if _, err := messageIn([]byte(`{"error":{"code":404,"err_code":10037}}`)); !errors.Is(err, jetstream.ErrMsgNotFound) {
		t.Errorf("a missing message gave %v", err)
	}
}
