package bridge

import (
	"cmp"
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

const (
	timedLanes = "from,to,cost,lead time\nMill,Town,2,\n"
	// The mill makes 60 and then 80, at 3, and keeps 30 for a month. So the plan costs 140·5 + 15.
	timedSites = "site,month,supply,demand,production cost,holding cost\nMill,,80,,3,0.5\nTown,Jan,,30,,\nTown,Feb,,110,,\n"
)

var supplyLimit = config.Options{Balance: network.BalanceSupplyLimit}

func TestPeriodsAsPlannersKeepThem(t *testing.T) {
	const mill = "site,supply,production cost,holding cost,"
	for _, sites := range []string{
		timedSites,
		mill + "Jan,Feb\nMill,80,3,0.5,,\nTown,,,,30,110\n",
		mill + "Jan,Feb,Q1,FY27,Total\nMill,80,3,0.5,,,,,\nTown,,,,30,110,140,140,140\n",
		mill + "Demand Jan,Demand W1,Demand W2\nMill,80,3,0.5,,,\nTown,,,,140,30,110\n",
		mill + "Jan,Feb,Demand (total)\nMill,80,3,0.5,,,\nTown,,,,30,110,140\n",
		mill + "Demand W1,Demand W2\nMill,80,3,0.5,,\nTown,,,,30,110\n",
		mill + "2027-02,2027-01\nMill,80,3,0.5,,\nTown,,,,110,30\n",
		mill + "Jan 25,Feb 01\nMill,80,3,0.5,,\nTown,,,,30,110\n",
		mill + "25 Jan,1 Feb\nMill,80,3,0.5,,\nTown,,,,30,110\n",
		mill + "week,demand\nTown,,,,10,110\nTown,,,,9,30\nMill,80,3,0.5,,\n",
		mill + "period\nMill,80,3,0.5,\nTown,-30,,,Dec\nTown,-110,,,Jan\n",
	} {
		solvesTo(t, timedLanes, 715, supplyLimit, nodes(sites))
	}
	solvesTo(t, book(t, sheets{
		"Lanes":  {{"From", "To", "Cost"}, {"Mill", "Town", 2}},
		"Sites":  {{"Site", "Production cost", "Holding cost"}, {"Mill", 3, 0.5}},
		"Supply": {{"Site", "Jan", "Feb"}, {"Mill", 80, 80}},
		"Demand": {{"Site", "Jan", "Feb"}, {"Town", 30, 110}},
	}, nil), 715, supplyLimit)
	// February's net supply replaces the town's usual demand.
	solvesTo(t, timedLanes, 10, supplyLimit, nodes("site,month,supply\nMill,,10\nTown,,-4\nTown,Jan,-5\nTown,Feb,3\n"))
	// The lane is dearer in February, which the sites spell otherwise.
	solvesTo(t, "from,to,month,cost\nMill,Town,Jan,2\nMill,Town,February,3\n", 825, supplyLimit, nodes(timedSites))
}

func TestASheetOfPeriodsHoldsWhatItsNameSays(t *testing.T) {
	content := sheets{
		"Lanes":           {{"From", "To", "Cost"}, {"Mill", "Town", 2}},
		"Sites":           {{"Site", "Supply"}, {"Mill", 50}},
		"Demand":          {{"Customer", "Jan", "Feb"}, {"Town", 5, 15}},
		"Production cost": {{"Plant", "Jan", "Feb"}, {"Mill", 3, 4}},
		"Penalty":         {{"Customer", "Jan", "Feb"}, {"Town", 1, 9}},
		"Actuals":         {{"Customer", "Nov", "Dec"}, {"Town", 7, 8}},
	}
	solvesTo(t, book(t, content, nil), 5*1+15*(2+4), supplyLimit)
	warned(t, book(t, content, nil), `the sheet "Actuals" is not used`)
	lanes := [][]any{{"Scenario", "From", "To", "Cost"}, {"Base", "Mill", "Town", 2}}
	refused(t, book(t, sheets{"Lanes": lanes, "Sites": content["Sites"]}, nil), "holds scenarios, and never arcs")
}

// The mill's one unit goes to B, and A pays for its three. What A lacks cannot be sent on to B, however well that pays.
func TestAShortfallIsNoGoodsUnderTheBalanceMost(t *testing.T) {
	const sites = "site,supply,demand,penalty\nMill,1,,\nA,,3,17\nB,,3,\n"
	most := config.Options{Balance: network.BalanceMost, Maximize: true}
	solvesTo(t, "from,to,cost\nMill,A,1\nA,B,10\n", 11-3*17, most, nodes(sites))
}

func TestAFaultInAPlanHasItsPlace(t *testing.T) {
	lanes := [][]any{{"From", "To", "Cost", "Month", "Lead time"}, {"Mill", "Town", 2}}
	sites := [][]any{
		{"Site", "Month", "Supply", "Demand", "Storage"}, {"Mill", nil, 9}, {"Town", "Jan", nil, 3}, {"Town", "Feb", nil, 3},
	}
	with := func(rows [][]any, row ...any) [][]any { return append(slices.Clone(rows), row) }
	for want, content := range map[string]sheets{
		`sheet "Lanes", cell E4: no row of the nodes names the period "Jun"`: {
			"Lanes": with(lanes, "Mill", "Town", 3, "Jun"), "Sites": sites,
		},
		`sheet "Lanes", cell F4: the lead time 0.5 is not a whole number`: {
			"Lanes": with(lanes, "Town", "Mill", 3, nil, 0.5), "Sites": sites,
		},
		`sheet "Sites", cell C6: in the period "1/2/2027", day and month cannot be told apart`: {
			"Lanes": lanes, "Sites": with(sites, "Town", "1/2/2027", nil, 3),
		},
		`sheet "Sites", cell F6: the storage -1 is negative`: {"Lanes": lanes, "Sites": with(sites, "Town", nil, nil, nil, -1)},
		`sheet "Sites", row 6: "Town" has its demand in Feb already`: {
			"Lanes": lanes, "Sites": with(sites, "Town", "February", nil, 4),
		},
	} {
		refused(t, book(t, content, nil), want)
	}
	refused(t, timedLanes, `the table of nodes: line 5, cell B5: in the period "1/2/27"`, nodes(timedSites+"Town,1/2/27,,1,,\n"))
	refused(t, timedLanes, "the table of nodes: line 5: the holding cost", nodes(timedSites+"Town,,,,,much\n"))
	warned(t, timedLanes, `the holding cost "NaN" is read as an empty cell`, nodes(timedSites+"Town,,,,,NaN\n"))
	refused(t, "from,to,cost,Lead time (days)\nMill,Town,2,1\n", "a lead time must be in periods", nodes(timedSites))
}

func TestWhatMayBeMisreadInAPlanIsNamed(t *testing.T) {
	const months = ",Jan,Feb\nMill,9,1,,\nTown,,,3,3\n"
	warned(t, timedLanes, `"annual supply" counts by the year`, nodes("site,annual supply,holding cost"+months))
	warned(t, timedLanes, `"holding cost per week" counts by the week`, nodes("site,supply,holding cost per week"+months))
	warned(t, "from,to,cost,Capacity (t/day)\nMill,Town,2,5\n", "counts by the day", nodes(timedSites))
	warned(t, "from,to,cost,yield\nMill,Town,2,97\n", "write 97%", nodes(timedSites))
	warned(t, timedLanes, `the table of nodes: line 1: the column "storage" is not used`,
		nodes("site,supply,storage\nMill,3,1\nTown,-3,\n"))
	warned(t, timedLanes, "are two commodities", nodes("site,product,supply\nMill,Ale,3\nTown,ale,-3\n"))
	refused(t, timedLanes, `no demands, and the column "Q" holds`,
		nodes("site,product,supply,Q\nMill,A,9,\nMill,B,9,\nTown,A,,3\n"))
	refused(t, "from,to,cost,lead time\n,,EUR,days\nMill,Town,2,1\n", "a lead time must be in periods", nodes(timedSites))
	refused(t, timedLanes, `an earlier column too has the demand in "Jan"`,
		nodes("site,supply,Jan,Feb,Jan\nMill,9,,,\nTown,,0,3,3\n"))
}

func TestAPlanComesBackFromJSON(t *testing.T) {
	for seed := range uint64(60) {
		p := sample.Plan(seed, seed%2 == 0)
		file := written(t, p, JSON)
		again := read(t, file)
		r, err := actors.Solve(t.Context(), p, config.Options{})
		if err == nil {
			err = network.Check(again, r)
		}
		if err != nil || written(t, again, JSON) != file {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
	const lane = `"lanes": [{"from": "a", "to": "b", "cost": 1`
	refused(t, `{"periods": [1, 2], `+lane+`, "rows": [{"period": 3}]}]}`, `lanes: item 1: row 1: "3" is not among the periods`)
	refused(t, `{"periods": [1, 2], `+lane+`, "lead_time": 0.5}]}`, "whole number of periods")
	refused(t, `{"arcs": [], `+lane+`}]}`, "cannot have the key arcs")
}

// Each way to cut the cost up must come to the objective.
func TestAPlansTablesAddUp(t *testing.T) {
	for seed := range uint64(100) {
		p := sample.Plan(seed, seed%2 == 0)
		r, err := actors.Solve(t.Context(), p, config.Options{Routes: true, Ranges: true, EachClosed: "Site 3"})
		var file strings.Builder
		if err := cmp.Or(err, WriteSolution(&file, p, r, CSV)); err != nil {
			t.Fatal(err)
		}
		rows, err := csv.NewReader(strings.NewReader(file.String())).ReadAll()
		if err != nil || !strings.Contains(file.String(), "\nscenario,") {
			t.Fatalf("seed %d: %v in %s", seed, err, &file)
		}
		if r.Status != network.StatusOptimal {
			continue
		}
		sums := map[string]float64{}
		for _, row := range rows {
			cost, _ := strconv.ParseFloat(row[slices.Index(rows[0], "total_cost")], 64) // An empty cell is 0.
			sums[row[0]] += cost
		}
		totals := []float64{sums["flow"] + sums["site"], sums["lane"] + sums["site"], sums["route"] + r.Costs.Penalty.Float64()}
		if len(p.Periods) > 0 {
			totals = append(totals, sums["period"])
		}
		if slices.ContainsFunc(totals, func(total float64) bool { return math.Abs(total-r.Objective.Float64()) > 1e-6 }) {
			t.Errorf("seed %d: the tables come to %v, and the objective is %v", seed, totals, r.Objective)
		}
	}
}

func TestAWorkbookSaysWhatToWiden(t *testing.T) {
	const lanes = "from,to,cost,capacity\nMill,Town,2,100\nMill,Town,9,\n"
	f, err := excelize.OpenReader(strings.NewReader(planOf(t, new(Layout), lanes, XLSX, supplyLimit, nodes(timedSites))))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	rows, err := f.GetRows("Advice")
	if err != nil || len(rows) != 3 || !slices.Equal(rows[1][:3], []string{"Mill → Town in Feb", "100", "7"}) {
		t.Errorf("the sheets are %q, and the advice is %q: %v", f.GetSheetList(), rows, err)
	}
}

// FuzzPlan covers periods, sites, commodities and trips, whose tables take effect only together.
func FuzzPlan(f *testing.F) {
	const products = "from,to,product,month,cost,capacity,lower,loss,lead time,directed\n" +
		"Mill,Town,,,2,9,1,3%,1,yes\nMill,Town,Ale,Feb,inf,4,,,,\nTown,Mill,Bock,,1,,,,,no\n"
	f.Add(timedLanes, timedSites)
	f.Add(products, "site,product,supply,opening stock,storage,penalty,Jan,Feb\nMill,Ale,9,1,5,,,\nTown,Bock,,,,7,3,4\n")
	f.Add(sharedLanes, sharedSites)
	f.Add("from,to,cost,capacity,b,power\nMill,Town,2,9,0.15,4\n", "origin,destination,amount\nMill,Town,3\n")
	f.Add(tntpFile, "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 7.5\n<END OF METADATA>\nOrigin 1\n 2 : 4.5; 3 : 3;\n")
	f.Fuzz(func(t *testing.T, arcs, sites string) { mustReadOrRefuse(t, arcs, nodes(sites)) })
}
