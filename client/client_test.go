package client_test

import (
	"context"
	"errors"
	"net"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

const problem = "p min 2 1\nn 1 3\nn 2 -3\na 1 2 0 5 0.1\n"

func connect(t *testing.T) (context.Context, *nats.Conn) {
	t.Parallel()
	url, stop := startDaemon()
	t.Cleanup(stop)
	conn, err := nats.Connect(url)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(conn.Close)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	return ctx, conn
}

func TestAProblemTooLargeForAMessageKeepsItsIDAndOptions(t *testing.T) {
	ctx, conn := connect(t)
	c := client.New(conn)
	file := strings.Repeat("c padding\n", int(conn.MaxPayload())/10) + problem
	job := client.Job{ID: "large", Problem: strings.NewReader(file), Options: config.Options{Method: config.MethodAltstep}}
	if _, err := c.Submit(ctx, job); err != nil {
		t.Fatal(err)
	}
	r, err := c.Wait(ctx, "large", nil)
	if err != nil || r.Method != "altstep" || r.Objective.String() != "0.3" {
		t.Fatalf("got %+v: %v", r, err)
	}
	if jobs, err := c.Jobs(ctx); err != nil || len(jobs) != 1 || jobs[0].State != client.StateDone {
		t.Errorf("the jobs are %+v: %v", jobs, err)
	}
}

func TestErrorsCarryTheirCodes(t *testing.T) {
	ctx, conn := connect(t)
	c := client.New(conn)
	_, badInput := c.Submit(ctx, client.Job{Problem: strings.NewReader("p min 2 1\na 1 9 0 1 1")})
	_, notFound := c.Wait(ctx, "unknown", nil)
	_, unavailable := client.New(conn, client.WithPrefix("nobody")).Workers(ctx)
	for code, err := range map[string]error{
		network.CodeBadInput: badInput, network.CodeNotFound: notFound, network.CodeUnavailable: unavailable,
	} {
		if coded, ok := errors.AsType[*network.Error](err); !ok || coded.Code != code {
			t.Errorf("got %v, want %s", err, code)
		}
	}
}

func TestASilentRequestIsRepeatedAndAnyCopyMayBeAnswered(t *testing.T) {
	ctx, conn := connect(t)
	const reply, busy = `{"id":"j"}`, `{"error":{"code":"unavailable","message":"busy"}}`
	daemons := map[string]func(first, second *nats.Msg) error{
		"hung": func(_, second *nats.Msg) error { return second.Respond([]byte(reply)) },
		"slow": func(first, second *nats.Msg) error {
			return errors.Join(second.Respond([]byte(busy)), conn.Flush(), first.Respond([]byte(reply)))
		},
	}
	requests := map[string]func(*client.Client) error{
		"status": func(c *client.Client) error {
			_, err := c.Status(ctx, "j")
			return err
		},
		"submit": func(c *client.Client) error {
			_, err := c.Submit(ctx, client.Job{ID: "j", Problem: strings.NewReader(problem)})
			return err
		},
		"model.m.edit": func(c *client.Client) error {
			_, err := c.Model("m").Edit(ctx)
			return err
		},
	}
	var asking sync.WaitGroup
	for prefix, answer := range daemons {
		for subject, request := range requests {
			var copies []*nats.Msg
			_, err := conn.Subscribe(prefix+"."+subject, func(msg *nats.Msg) {
				copies = append(copies, msg)
				if len(copies) == 2 {
					_ = answer(copies[0], copies[1]) // The request fails if this does.
				}
			})
			if err != nil {
				t.Fatal(err)
			}
			asking.Go(func() {
				if err := request(client.New(conn, client.WithPrefix(prefix))); err != nil {
					t.Errorf("%s, with a %s daemon: %v", subject, prefix, err)
				}
			})
		}
	}
	asking.Wait()
}

func TestARequestIsNotRepeatedWhileItsDaemonSendsPulses(t *testing.T) {
	ctx, conn := connect(t)
	requests, err := conn.SubscribeSync("slow.submit")
	if err != nil {
		t.Fatal(err)
	}
	go func() {
		msg, err := requests.NextMsgWithContext(ctx)
		if err != nil {
			return
		}
		for range 6 { // They last longer than the silence after which a copy is sent.
			_ = conn.Publish(msg.Reply+api.PulseSuffix, nil) // The test fails if these do.
			api.Pause(ctx, api.PulseEvery)
		}
		_ = msg.Respond([]byte(`{"id":"` + msg.Header.Get(api.IDHeader) + `"}`))
	}()
	id, err := client.New(conn, client.WithPrefix("slow")).Submit(ctx, client.Job{Problem: strings.NewReader(problem)})
	if copies, _, _ := requests.Pending(); err != nil || id == "" || copies > 0 {
		t.Errorf("got the id %q after %d copies: %v", id, copies, err)
	}
}

// brittle is a connection that breaks at the first long write after it is armed.
type brittle struct {
	net.Conn
	armed *atomic.Bool
}

func (b brittle) Dial(kind, address string) (_ net.Conn, err error) {
	b.Conn, err = net.Dial(kind, address)
	return b, err
}

func (b brittle) Write(data []byte) (int, error) {
	if len(data) > 10_000 && b.armed.Swap(false) {
		_ = b.Close()
	}
	return b.Conn.Write(data)
}

func TestABatchIsSentAgainIfTheConnectionBreaksUnderIt(t *testing.T) {
	ctx, other := connect(t)
	var armed atomic.Bool
	conn, err := nats.Connect(other.ConnectedUrl(), nats.SetCustomDialer(brittle{armed: &armed}), nats.ReconnectWait(0))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(conn.Close)
	model := client.New(conn).Model("m")
	if _, err := model.Open(ctx, client.Job{Problem: strings.NewReader(problem)}); err != nil {
		t.Fatal(err)
	}
	armed.Store(true)
	// A long message is written at once, so its sender gets the error.
	answer, err := model.Edit(ctx, slices.Repeat([]network.Edit{{Arc: 1, Cost: new(network.NewDecimal(2, 0))}}, 5000)...)
	if err != nil || answer.Version != 1 || armed.Load() {
		t.Errorf("got %+v: %v", answer, err)
	}
}
