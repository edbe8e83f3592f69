// This program solves a file in its own process, and then through a daemon.
//
//	go run ./examples/go nats://127.0.0.1:4222 examples/shipping.min
package main

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"os"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: URL FILE")
	}
	ctx := context.Background()
	file, err := os.ReadFile(os.Args[2])
	check(err)

	problem, _, err := bridge.Read(bytes.NewReader(file))
	check(err)
	result, err := actors.Solve(ctx, problem, config.Options{})
	check(err)
	fmt.Println("here:", result.Status, result.Objective)

	conn, err := nats.Connect(os.Args[1])
	check(err)
	defer conn.Close()
	daemon := client.New(conn)
	id, err := daemon.Submit(ctx, client.Job{Problem: bytes.NewReader(file)})
	check(err)
	result, err = daemon.Wait(ctx, id, nil)
	check(err)
	fmt.Println("there:", result.Status, result.Objective)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
