package integration

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
)

func TestFilesOfOtherPrograms(t *testing.T) {
	t.Parallel()
	url := start(t).nats
	for _, row := range expectedIn("exchange") {
		for _, command := range [][]string{{"solve"}, {"submit", "--wait", "--server", url}} {
			if row.status == "refused" {
				flowd(t, "", append(command, row.path)...).expect(t, 2)
			} else {
				row.run(t, command...)
			}
		}
	}
}

func TestColumnsHaveTheirRolesThroughEveryDoor(t *testing.T) {
	t.Parallel()
	const table = "A,B,Tariff (€),Qty\nmill,town,3,\nmill,,,-5\ntown,,,5\n"
	path, url := written(t, "plan.csv", table), start(t).nats
	roles := []string{"A=from", "B=to", "Tariff (€)=cost", "Qty=demand"}
	with := func(args ...string) []string {
		for _, role := range roles {
			args = append(args, "--column", role)
		}
		return args
	}
	flowd(t, "", "solve", path).expect(t, 2, "--column")
	result := filepath.Join(t.TempDir(), "result.json")
	flowd(t, "", with("solve", path, "-o", result)...).expect(t, 0, "objective  15")
	flowd(t, "", with("check", path, result)...).expect(t, 0, "holds")
	flowd(t, "", with("convert", path, "-", "--to", "csv")...).expect(t, 0, "mill,,,,,5")
	flowd(t, "", with("solve", path, "--edits", "-")...).expect(t, 0, `"objective":15`)
	flowd(t, "", with("submit", path, "--id=cli", "--wait", "--solution", "--server", url)...).expect(t, 0, "mill,town,5")
	flowd(t, "", with("result", "cli", "--problem", path, "--solution", "--server", url)...).expect(t, 0, "mill,town,5")
	flowd(t, "", with("model", "open", "plan", path, "--server", url)...).expect(t, 0, `"objective":15`)

	conn, c := connect(t, url)
	job := client.Job{ID: "go", Problem: strings.NewReader(table), Options: config.Options{Columns: config.ColumnList(roles...)}}
	must(c.Submit(patient(t), job))
	must(conn.RequestMsgWithContext(patient(t), &nats.Msg{
		Subject: "flow.submit", Data: []byte(table), Header: nats.Header{"Flow-Column": roles, "Nats-Msg-Id": {"raw"}},
	}))
	for _, id := range []string{"go", "raw"} {
		if r := must(c.Wait(patient(t), id, nil)); r.Objective.String() != "15" {
			t.Errorf("%s: got %+v", id, r)
		}
	}
}
