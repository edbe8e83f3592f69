package integration

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/network"
)

// The cases are model-written. Each stands for a kind of network that breaks other solvers.
func TestCases(t *testing.T) {
	codes := map[string]int{"optimal": 0, "infeasible": 3, "unbounded": 4}
	for _, line := range strings.Split(strings.TrimSpace(string(must(os.ReadFile("testdata/cases/expected.tsv")))), "\n")[1:] {
		row := strings.Split(line, "\t")
		path := "testdata/cases/" + row[0]
		for _, flags := range []string{
			"", "--method altstep", "--method altstep --shards 2", "--method altstep-classic --shards 1",
		} {
			out := flowd(t, "", append([]string{"solve", path, "--json", "--solution"}, strings.Fields(flags)...)...).
				expect(t, codes[row[1]])
			r := decoded[network.Result]([]byte(out.stdout))
			if err := network.Check(parsed(string(must(os.ReadFile(path)))), r); err != nil || !r.Exact ||
				r.Objective != nil && r.Objective.String() != row[2] {
				t.Errorf("%s %s: %s %v, want %s: %v", row[0], flags, r.Status, r.Objective, row[2], err)
			}
		}
	}
}

func TestSolveAndCheck(t *testing.T) {
	file := flowd(t, "", "gen", "netgen", small).expect(t, 0, "p min 200 2000").stdout
	problem, dir := written(t, "small.min", file), t.TempDir()
	saved, solution := filepath.Join(dir, "r.json"), filepath.Join(dir, "r.sol")
	if out := flowd(t, file, "solve", "-", "-o", saved).expect(t, 0, "optimal, proved exactly"); out.stderr != "" {
		t.Errorf("a piped solve wrote %q", out.stderr)
	}
	flowd(t, "", "check", problem, saved).expect(t, 0, "holds")
	flowd(t, "", "solve", problem, "--warm-start", saved).expect(t, 0, "optimal")
	forged := strings.Replace(string(must(os.ReadFile(saved))), `"objective":`, `"objective":1`, 1)
	flowd(t, forged, "check", problem, "-").expect(t, 1, "objective")
	flowd(t, "", "solve", problem, "-o", solution).expect(t, 0)
	if lines := string(must(os.ReadFile(solution))); !strings.HasPrefix(lines, "s ") || strings.Count(lines, "\nf ") != 2000 {
		t.Errorf("the solution is %.100q", lines)
	}
}

func TestOutputSparesTheInput(t *testing.T) {
	const file = "from,to,cost\na,b,1\nb,a,1\n"
	path := written(t, "lanes.csv", file)
	link := filepath.Join(t.TempDir(), "plan.csv")
	must(0, os.Symlink(path, link))
	flowd(t, "", "solve", path, "-o", path).expect(t, 2, "would be overwritten")
	flowd(t, "", "solve", path, "-o", link).expect(t, 2, "would be overwritten")
	flowd(t, "", "convert", path, path).expect(t, 2, "would be overwritten")
	flowd(t, "", "convert", path, link+".lp").expect(t, 0, "cannot hold a network as such")
	flowd(t, "", "solve", path).expect(t, 0, "nothing had to move")
	if got := string(must(os.ReadFile(path))); got != file {
		t.Errorf("the problem is now %q", got)
	}
}

func TestExitCodes(t *testing.T) {
	flowd(t, "p min 2 1\nn 1 5\nn 2 -5\na 1 2 0 3 1", "solve", "-").expect(t, 3, "node 1", "short by 2")
	flowd(t, "p min 2 1\na 1 x 0 3 1", "solve", "-", "--json").expect(t, 2, "line 2", `"code":"bad_input"`)
	flowd(t, medium, "solve", "-", "--max-iterations", "5").expect(t, 5, "limit", "no solution")
	flowd(t, small, "solve", "-", "--method", "simplex", "--shards", "2").expect(t, 2, "does not apply")
	flowd(t, "", "solve", "-", "--method", "guess").expect(t, 2, "must be one of")
	flowd(t, "", "solve", "absent.min").expect(t, 2, "absent.min")
	flowd(t, "", "solv").expect(t, 2)
	flowd(t, "", "--config", written(t, "c.yaml", "nats:\n  lisen: x")).expect(t, 2, "nats.lisen")
}

func TestCommandsAgainstADaemon(t *testing.T) {
	t.Parallel()
	server, problem := "--server="+start(t).nats, "../examples/shipping.min"
	flowd(t, "", "submit", problem, server, "--wait", "--solution", "--id", "one").expect(t, 0, "s 378.5", "f 1 3 40")
	flowd(t, "", "result", "one", server, "--json", "--solution").expect(t, 0, `"flows":[40,`)
	flowd(t, "", "submit", problem, server, "--wait", "--json", "--warm-start", "one").
		expect(t, 0, `"objective":378.5`, `"pivots":0`)
	flowd(t, "", "submit", problem, server, "--warm-start", "none").expect(t, 2, "no job")
	flowd(t, "", "result", "one", server, "--problem", problem, "--solution").expect(t, 0, "f 1 3 40")
	other := written(t, "other.min", strings.Replace(string(must(os.ReadFile(problem))), "\na 1 3 ", "\na 3 1 ", 1))
	flowd(t, "", "result", "one", server, "--problem", other, "--solution").expect(t, 2, "not the problem of job one")
	flowd(t, "", "result", "none", server).expect(t, 2, "no job")
	flowd(t, medium, "submit", "-", server, "--id=two", "--method=altstep-classic", "--finish=none", "--tolerance=1e-300").
		expect(t, 0, "two")
	flowd(t, "", "result", "two", server).expect(t, 1, "--wait")
	flowd(t, "", "cancel", "two", server).expect(t, 0)
	flowd(t, "", "watch", "two", server).expect(t, 5, "cancelled")
	flowd(t, "", "jobs", server).expect(t, 0, "optimal 378.5", "cancelled")
}

func TestCheckNamesTheTermsOnWhichAResultHolds(t *testing.T) {
	t.Parallel()
	result := filepath.Join(t.TempDir(), "result.json")
	const lanes, sites = "../examples/lanes-winter.csv", "--nodes=../examples/sites.csv"
	flowd(t, "", "solve", lanes, sites, "--balance", "most", "-o", result).expect(t, 0)
	flowd(t, "", "check", lanes, sites, result).expect(t, 0, "balance most", "of demand")
	flowd(t, "", "solve", "../examples/inventory.csv", "--discount", "0.9", "-o", result).expect(t, 0)
	flowd(t, "", "check", "../examples/inventory.csv", result).expect(t, 0, "discount 0.9")
}
