package group

import (
	"testing"

	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/runtime/transport"
)

func TestNoDaemonIsBlamedForTheSilenceOfNATS(t *testing.T) {
	conn, stop, err := transport.InProcess()
	if err != nil {
		t.Fatal(err)
	}
	stop()
	g := &Group{job: &job.Job{Env: job.Env{Conn: conn}}, peers: []job.Peer{{Name: "healthy"}}, lost: map[job.Peer]bool{}}
	g.markLost(&transport.SilenceError{Peer: "1"})
	if len(g.lost) > 0 {
		t.Errorf("the lost daemons are %v", g.lost)
	}
}
