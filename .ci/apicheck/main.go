// Command apicheck fails if the public packages would break a program written against the release.
//
//	apicheck [-write] MODULE BASELINE
//
// MODULE is the root of flowd's source. BASELINE is a folder with the release's export data, one file a package, so the
// check needs no history. Its file accepted.txt lists the reports that break no user. With -write, MODULE becomes the baseline.
// The folder released was written so from commit 60317dd.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"go/token"
	"go/types"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

const extension = ".export"

// public names the packages that users import.
var public = []string{"actors", "bridge", "client", "config", "netgen", "network"}

func main() {
	log.SetFlags(0)
	write := flag.Bool("write", false, "replace the baseline")
	flag.Parse()
	if flag.NArg() != 2 {
		log.Fatal("usage: apicheck [-write] MODULE BASELINE")
	}
	current, err := load(flag.Arg(0))
	if err != nil {
		log.Fatal(err)
	}
	action := compare
	if *write {
		action = save
	}
	if err := action(current, flag.Arg(1)); err != nil {
		log.Fatal(err)
	}
}

func load(module string) ([]*packages.Package, error) {
	var patterns []string
	for _, name := range public {
		patterns = append(patterns, "./"+name)
	}
	loaded, err := packages.Load(&packages.Config{Dir: module, Mode: packages.NeedName | packages.NeedTypes}, patterns...)
	if err != nil {
		return nil, err
	}
	if len(loaded) != len(public) || packages.PrintErrors(loaded) > 0 {
		return nil, errors.New("the public packages do not build")
	}
	return loaded, nil
}

func save(current []*packages.Package, baseline string) error {
	for _, p := range current {
		var data bytes.Buffer
		// An empty file set leaves out source positions, which would hold the writer's paths.
		if err := gcexportdata.Write(&data, token.NewFileSet(), p.Types); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(baseline, p.Name+extension), data.Bytes(), 0o644); err != nil {
			return err
		}
	}
	return nil
}

func compare(current []*packages.Package, baseline string) error {
	text, err := os.ReadFile(filepath.Join(baseline, "accepted.txt"))
	if err != nil {
		return err
	}
	accepted := strings.Split(string(text), "\n")
	var breaks []string
	for _, p := range current {
		data, err := os.ReadFile(filepath.Join(baseline, p.Name+extension))
		if err != nil {
			return err
		}
		released, err := gcexportdata.Read(bytes.NewReader(data), token.NewFileSet(), map[string]*types.Package{}, p.PkgPath)
		if err != nil {
			return fmt.Errorf("the baseline of %s: %w", p.Name, err)
		}
		for _, change := range apidiff.Changes(released, p.Types).Changes {
			report := p.Name + "." + change.Message
			if !change.Compatible && !isAccepted(report, accepted) {
				breaks = append(breaks, report)
			}
		}
	}
	if len(breaks) > 0 {
		return fmt.Errorf("these changes break the released API:\n%s", strings.Join(breaks, "\n"))
	}
	return nil
}

// isAccepted reports whether a line equals the report. A line that ends in * need only start it.
func isAccepted(report string, lines []string) bool {
	return slices.ContainsFunc(lines, func(line string) bool {
		start, open := strings.CutSuffix(line, "*")
		return line == report || open && strings.HasPrefix(report, start)
	})
}
