package report

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"io"
	"io/fs"
	"strings"
	"sync"
)

//go:embed static page.html
var files embed.FS

// Static returns the style sheet and the modules that draw a view.
func Static() fs.FS {
	static, _ := fs.Sub(files, "static") // It is embedded.
	return static
}

var page = sync.OnceValue(func() *template.Template { return template.Must(template.ParseFS(files, "page.html")) })

// WritePage writes a view as one HTML file. Its policy lets it run its own script, and fetch nothing.
func WritePage(w io.Writer, view View) error {
	style := joined("view.css")
	script := joined("dom.js", "text.js", "chart.js", "bars.js", "layout.js", "drawing.js", "table.js", "view.js", "report.js")
	return page().Execute(w, map[string]any{
		"View": view, "Style": template.CSS(style), "Script": template.HTML(`<script type="module">` + script + "</script>"),
		"Policy": "default-src 'none'; img-src data:; style-src " + hashSource(style) + "; script-src " + hashSource(script),
	})
}

// joined returns static files as one text. Modules lose their imports, and so share one scope.
func joined(names ...string) string {
	var all strings.Builder
	for _, name := range names {
		text, _ := fs.ReadFile(Static(), name)                                        // It is embedded.
		for line := range strings.Lines(strings.ReplaceAll(string(text), "\r", "")) { // A browser hashes it without returns.
			if !strings.HasPrefix(line, "import ") {
				all.WriteString(line)
			}
		}
	}
	return all.String()
}

func hashSource(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
