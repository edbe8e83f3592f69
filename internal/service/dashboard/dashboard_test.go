package dashboard

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

func TestALongHistoryIsThinnedEvenly(t *testing.T) {
	var h history
	const count = 10 * mostReports
	for i := range int64(count) {
		h.add(network.Progress{ID: "j", Phase: network.PhaseIterate, Iteration: i})
	}
	reports := h.of("j")
	if len(reports) > mostReports || len(reports) < mostReports/2 {
		t.Fatalf("%d reports are kept", len(reports))
	}
	if last := reports[len(reports)-1]; last.Iteration != count-1 {
		t.Errorf("the last report is of iteration %d", last.Iteration)
	}
	for i, p := range reports[:len(reports)-1] {
		if p.Iteration != int64(i)*reports[1].Iteration {
			t.Fatalf("report %d is of iteration %d", i, p.Iteration)
		}
	}
	h.add(network.Progress{ID: "j", Phase: network.PhaseStart})
	if kept := len(h.of("j")); kept != 1 {
		t.Errorf("a new attempt starts with %d reports", kept)
	}
}

func TestHistoryForgetsTheJobThatChangedLongestAgo(t *testing.T) {
	var h history
	for i := range mostJobs {
		h.add(network.Progress{ID: fmt.Sprint(i)})
	}
	h.add(network.Progress{ID: "0"})
	h.add(network.Progress{ID: "new"})
	if len(h.of("0")) != 2 || h.of("1") != nil || h.of("2") == nil {
		t.Errorf("the first jobs have %v, %v and %v", h.of("0"), h.of("1"), h.of("2"))
	}
}

func TestAViewHasExactNumbersAndNoVectors(t *testing.T) {
	var status api.Status
	const reply = `{"result":{"status":"optimal","objective":9007199254740993,"flows":[0,2.5]}}`
	if err := json.Unmarshal([]byte(reply), &status); err != nil {
		t.Fatal(err)
	}
	view := viewOf(status)
	if view.Objective != "9007199254740993" || view.Result.Flows.Len() > 0 ||
		!slices.Equal(view.Solution, [][2]string{{"arc 2", "2.5"}}) {
		t.Errorf("got %+v", view)
	}
}

func TestErrorsGetTheirHTTPStatus(t *testing.T) {
	for code, want := range map[string]int{
		network.CodeNotFound: http.StatusNotFound, network.CodeUnavailable: http.StatusServiceUnavailable,
	} {
		fail := asJSON(func(http.Header, *http.Request) (any, error) { return nil, network.Errorf(code, "failed") })
		response := httptest.NewRecorder()
		fail.ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/", nil))
		if response.Code != want {
			t.Errorf("%s gave %d: %s", code, response.Code, response.Body)
		}
	}
}
