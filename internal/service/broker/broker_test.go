package broker

import (
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/config"
)

func TestRedactedHidesCredentials(t *testing.T) {
	shown, err := Redacted("nats://me:s3cret@a:1, s3cret@b:2,tls://c")
	if shown != "nats://a:1,nats://b:2,tls://c" || err != nil {
		t.Errorf("got %q: %v", shown, err)
	}
	_, err = Redacted("a:1,nats://me:s3cret@b:port")
	if err == nil || strings.Contains(err.Error(), "s3cret") || !strings.Contains(err.Error(), "server 2") {
		t.Errorf("a bad URL gave %v", err)
	}
}

func TestALaterFormatIsRefusedAndLeftAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "format")
	if err := os.WriteFile(path, []byte("2\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := lockFolder(filepath.Dir(path)); err == nil || !strings.Contains(err.Error(), "has format 2") {
		t.Errorf("got %v", err)
	}
	if content, _ := os.ReadFile(path); string(content) != "2\n" {
		t.Errorf("the format is now %q", content)
	}
}

func TestOneServerHoldsAFolderUntilItStops(t *testing.T) {
	c := config.Default()
	c.NATS.Listen = "127.0.0.1:0"
	c.DataDir = t.TempDir()
	log := slog.New(slog.DiscardHandler)
	for range 2 {
		server, err := Start(c, log)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := Start(c, log); err == nil || !strings.Contains(err.Error(), "another flowd") {
			t.Errorf("a second server on the folder gave %v", err)
		}
		server.Stop()
	}
}
