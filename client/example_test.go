package client_test

import (
	"context"
	"fmt"
	"log"
	"log/slog"
	"os"
	"strings"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/daemon"
)

func Example() {
	url, stop := startDaemon()
	defer stop()

	conn, err := nats.Connect(url)
	if err != nil {
		panic(err)
	}
	defer conn.Close()
	c, ctx := client.New(conn), context.Background()
	id, err := c.Submit(ctx, client.Job{Problem: strings.NewReader("p min 2 1\nn 1 3\nn 2 -3\na 1 2 0 5 0.1\n")})
	if err != nil {
		panic(err)
	}
	result, err := c.Wait(ctx, id, nil)
	if err != nil {
		panic(err)
	}
	fmt.Println(result.Status, result.Objective)
	// Output: optimal 0.3
}

// startDaemon stands in for a flowd that is already running.
func startDaemon() (url string, stop func()) {
	c := config.Default()
	c.NATS.Listen, c.HTTP.Listen = "127.0.0.1:0", config.Off
	var err error
	c.DataDir, err = os.MkdirTemp("", "flowd")
	if err != nil {
		log.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	urls := make(chan string)
	go func() {
		defer close(urls)
		if err := daemon.Run(ctx, c, slog.New(slog.DiscardHandler), func(at daemon.Addresses) { urls <- at.NATS }); err != nil {
			log.Print(err)
		}
	}()
	return <-urls, func() { cancel(); <-urls; os.RemoveAll(c.DataDir) }
}
