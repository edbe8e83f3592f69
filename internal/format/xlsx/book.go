package xlsx

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/markup"
)

// Magic starts a workbook, as it does any zip archive.
const Magic = "PK\x03\x04"

// book is an open workbook.
type book struct {
	limits   *format.Limits
	parts    map[string]*zip.File // by their paths, in lower case
	unpacked int64
	gaps     int64 // the empty cells that have been made room for

	strings [][]byte
	styles  []style
	// from1904 says that dates count from 1904, as on old Macs.
	from1904 bool
	// uncalculated says that a program wrote the file, and left its formulas to whatever opens it.
	uncalculated bool
}

// Open reads the sheets of a workbook, within the limits. It leaves out those that are not wanted.
func Open(in io.Reader, limits *format.Limits, wanted func(name string) bool) ([]*Sheet, error) {
	b := &book{limits: limits, parts: map[string]*zip.File{}}
	if err := b.unzip(in); err != nil {
		return nil, format.Unreadable(err)
	}
	sheets, err := b.read(wanted)
	if err != nil {
		return nil, format.Unreadable(err)
	}
	return sheets, nil
}

// unzip lists the parts of an archive that is within the limits. Package zip holds each part to the size that it declares.
func (b *book) unzip(in io.Reader) error {
	packed, err := io.ReadAll(in)
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return errors.New("it starts as a workbook does, but is damaged or cut short")
	}
	for _, part := range archive.File {
		b.parts[partKey(part.Name)] = part
		b.unpacked += int64(min(part.UncompressedSize64, 1<<40))
		if b.unpacked > b.limits.UnpackedBytes {
			return format.TooLarge("the workbook unpacks to more than limits.unpacked_bytes, which is %d", b.limits.UnpackedBytes)
		}
	}
	if b.unpacked > max(SmallWorkbook, mostRatio*int64(len(packed))) {
		return format.TooLarge("the workbook unpacks to %d MB, past the limit of %d times its size", b.unpacked>>20, mostRatio)
	}
	return b.admitGaps(0)
}

func partKey(name string) string {
	return strings.ToLower(path.Join("/", strings.ReplaceAll(name, `\`, "/")))
}

// admitGaps makes room for some more empty cells. A few far cells could otherwise fill memory.
func (b *book) admitGaps(count int) error {
	b.gaps += int64(count)
	if b.gaps > max(fewGaps, b.unpacked) {
		return format.TooLarge("the workbook's cells lie so far apart that they span %d empty ones; clear the stray ones", b.gaps)
	}
	return b.limits.AdmitNeed(expansion*b.unpacked + cellBytes*b.gaps)
}

// visitor is given an element, and the decoder that stands within it.
type visitor func(*markup.Decoder, markup.Element) error

// walk visits the children of a part's root.
func (b *book) walk(name string, visit visitor) error {
	part := b.parts[partKey(name)]
	if part == nil {
		return fmt.Errorf("the workbook is damaged: it lacks the part %.80q", name)
	}
	content, err := part.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	d := markup.NewDecoder(content, max(b.limits.Nesting, leastNesting))
	return d.Children(func(markup.Element) error {
		return d.Children(func(e markup.Element) error { return visit(d, e) })
	})
}

// link leads from one part to another.
type link struct{ kind, target string }

// links returns the links of a part, or with "" of the archive, by their ids and by their kinds.
func (b *book) links(from string) (map[string]link, error) {
	folder, file := path.Split(from)
	links := map[string]link{}
	err := b.walk(folder+"_rels/"+file+".rels", func(_ *markup.Decoder, e markup.Element) error {
		l := link{kind: path.Base(e.Attribute("Type")), target: e.Attribute("Target")}
		if !path.IsAbs(l.target) {
			l.target = path.Join(folder, l.target)
		}
		links[e.Attribute("Id")], links[l.kind] = l, l
		return nil
	})
	return links, err
}

func (b *book) read(wanted func(string) bool) ([]*Sheet, error) {
	top, _ := b.links("") // An archive without them is refused next.
	index := top["officeDocument"].target
	if !strings.Contains(index, "workbook") || path.Ext(index) != ".xml" {
		return nil, errors.New("it is a zip archive, such as .ods, .xlsb or .npz, but no .xlsx workbook; " +
			"unpack it, or save it as .xlsx or CSV")
	}
	links, err := b.links(index)
	if err != nil {
		return nil, err
	}
	listed, err := b.readIndex(index)
	if err := cmp.Or(err, b.readStrings(links["sharedStrings"].target), b.readStyles(links["styles"].target)); err != nil {
		return nil, err
	}
	var sheets []*Sheet
	for _, e := range listed {
		sh := &Sheet{name: e.Attribute("name"), Hidden: cmp.Or(e.Attribute("state"), "visible") != "visible"}
		l, found := links[e.Attribute("id")]
		isChart := found && l.kind != "worksheet"
		if isChart || !wanted(sh.name) {
			continue
		}
		if err := b.readSheet(sh, l.target); err != nil {
			return nil, fmt.Errorf("the sheet %.40q: %w", sh.name, err)
		}
		sheets = append(sheets, sh)
	}
	return sheets, nil
}

// readIndex notes the workbook's settings, and returns the elements that list its sheets.
func (b *book) readIndex(part string) (sheets []markup.Element, _ error) {
	err := b.walk(part, func(d *markup.Decoder, e markup.Element) error {
		switch e.Name {
		case "workbookPr":
			b.from1904 = isTrue(e.Attribute("date1904"))
		case "calcPr":
			b.uncalculated = isTrue(e.Attribute("fullCalcOnLoad"))
		case "sheets":
			return d.Children(func(sheet markup.Element) error {
				sheets = append(sheets, sheet)
				return nil
			})
		}
		return nil
	})
	return sheets, err
}

func isTrue(value string) bool { return value == "1" || value == "true" }

func (b *book) readStrings(part string) error {
	if part == "" {
		return nil
	}
	return b.walk(part, func(d *markup.Decoder, e markup.Element) error {
		if e.Name != "si" {
			return nil
		}
		content, err := richText(d)
		b.strings = append(b.strings, cellText(content))
		return err
	})
}

// richText joins the runs of a string, and leaves out the guides to its pronunciation.
func richText(d *markup.Decoder) (content []byte, _ error) {
	var visit func(markup.Element) error
	visit = func(e markup.Element) error {
		switch e.Name {
		case "r":
			return d.Children(visit)
		case "t":
			run, err := d.Text()
			content = append(content, run...)
			return err
		}
		return nil
	}
	err := d.Children(visit)
	return content, err
}
