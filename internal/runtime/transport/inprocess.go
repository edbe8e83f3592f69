package transport

import (
	"errors"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// InProcess connects to a new NATS server that has no port and stores nothing.
func InProcess() (conn *nats.Conn, stop func(), err error) {
	s, err := server.NewServer(&server.Options{DontListen: true, NoSigs: true, NoLog: true})
	if err != nil {
		return nil, nil, err
	}
	s.Start()
	if !s.ReadyForConnections(10 * time.Second) {
		err = errors.New("the in-process NATS server did not start")
	} else {
		conn, err = nats.Connect("", nats.InProcessServer(s))
	}
	stop = func() {
		conn.Close()
		s.Shutdown()
		s.WaitForShutdown()
	}
	if err != nil {
		stop()
		return nil, nil, err
	}
	return conn, stop, nil
}
