package daemon

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/flowd-engine/flowd/config"
)

func TestTheGuardWantsCredentialsOrALocalName(t *testing.T) {
	closed := config.Config{HTTP: config.HTTP{User: "u", Password: "p"}}
	for _, c := range []struct {
		settings       config.Config
		host, password string
		want           int
	}{
		{config.Config{}, "localhost:8322", "", http.StatusOK},
		{config.Config{}, "[::1]:8322", "", http.StatusOK},
		{config.Config{}, "flowd.example", "", http.StatusForbidden},
		{config.Config{AllowAnonymousBeyondLoopback: true}, "flowd.example", "", http.StatusOK},
		{closed, "flowd.example", "p", http.StatusOK},
		{closed, "localhost", "wrong", http.StatusUnauthorized},
	} {
		request, response := httptest.NewRequest(http.MethodGet, "/", nil), httptest.NewRecorder()
		request.Host = c.host
		request.SetBasicAuth("u", c.password)
		guard(c.settings, http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})).ServeHTTP(response, request)
		if response.Code != c.want {
			t.Errorf("%s with the password %q got %d", c.host, c.password, response.Code)
		}
	}
}
