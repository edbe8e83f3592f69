// Command apicheck fails if the public packages would break a program written against a release.
//
//	apicheck [-write] MODULE BASELINE...
//
// MODULE is the root of flowd's source. A BASELINE is a folder with a release's export data, one file a package, so the
// check needs no history. The file accepted.txt beside it lists the reports that break no user. With -write, MODULE
// becomes the baseline. Each folder in released was written so from the commit that it is named after.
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
	if flag.NArg() < 2 {
		log.Fatal("usage: apicheck [-write] MODULE BASELINE...")
	}
	current, err := load(flag.Arg(0))
	if err != nil {
		log.Fatal(err)
	}
	action := compare
	if *write {
		action = save
	}
	for _, baseline := range flag.Args()[1:] {
		if err := action(current, baseline); err != nil {
			log.Fatalf("%s: %v", baseline, err)
		}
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
	text, err := os.ReadFile(filepath.Join(baseline, "..", "accepted.txt"))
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
		for _, change := range changes(released, p.Types) {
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

// changes compares a package with its release. apidiff does not follow a type that has moved to another
// package and left an alias, so such a type is given back to its first package for the comparison.
func changes(released, current *types.Package) []apidiff.Change {
	for _, name := range released.Scope().Names() {
		was, wasType := released.Scope().Lookup(name).(*types.TypeName)
		is, isType := current.Scope().Lookup(name).(*types.TypeName)
		if !wasType || !isType || was.IsAlias() {
			continue
		}
		if moved, isNamed := types.Unalias(is.Type()).(*types.Named); isNamed {
			declaration := *moved.Obj()
			defer func() { *moved.Obj() = declaration }()
			*moved.Obj() = *types.NewTypeName(token.NoPos, current, name, moved)
		}
	}
	return apidiff.Changes(released, current).Changes
}

// isAccepted reports whether a line equals the report. A line that ends in * need only start it.
func isAccepted(report string, lines []string) bool {
	return slices.ContainsFunc(lines, func(line string) bool {
		start, open := strings.CutSuffix(line, "*")
		return line == report || open && strings.HasPrefix(report, start)
	})
}
