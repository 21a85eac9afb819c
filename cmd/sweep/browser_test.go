package main

import (
	"context"
	"encoding/json"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
	"time"

	"cdasweep/internal/testing/testenv"
)

const awkwardNames = `
name = "</title><img src=x onerror=alert(1)>"
consumers.count = 4
providers."<script>" = { type = "wind-battery" }

[studies.markets]
kind = "comparison"

[studies."<b>many"]
kind = "grid"
axes = { "providers.<script>.generator_kw" = { from = 1, to = 150, step = 1 } }
`

// inspector loads the report in a frame as wide as a phone, sorts its last
// table twice by the first column, and prints what it finds.
const inspector = `<pre id="out"></pre><iframe src="out/report.html" style="width:360px;border:0" onload="
	const page = this.contentDocument, table = [...page.querySelectorAll('table')].pop();
	page.querySelectorAll('details').forEach(d => d.open = true);
	const sorted = () => { table.querySelector('th button').click(); return [...table.tBodies[0].rows].map(r => +r.cells[0].textContent); };
	out.textContent = JSON.stringify({
		Scripts: page.scripts.length, Injected: page.querySelectorAll('b, img[onerror]').length,
		Named: page.body.innerText.includes('<script>: revenue'),
		Images: page.images.length, Broken: [...page.images].filter(i => !i.naturalWidth).length,
		Requests: this.contentWindow.performance.getEntriesByType('resource').length,
		Overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
		Up: sorted(), Down: sorted(),
	})"></iframe>`

func TestReportInABrowser(t *testing.T) {
	var page struct {
		Scripts, Injected, Images, Broken, Requests, Overflow int
		Named                                                 bool
		Up, Down                                              []float64
	}
	inspectReport(t, awkwardNames, inspector, &page)
	if page.Scripts != 1 || page.Injected != 0 || !page.Named {
		t.Errorf("a name did not stay text: %+v", page)
	}
	if page.Images < 3 || page.Broken != 0 || page.Requests != 0 {
		t.Errorf("the page is not whole offline: %+v", page)
	}
	if page.Overflow > 0 {
		t.Errorf("the page is %d px wider than a phone", page.Overflow)
	}
	slices.Reverse(page.Down)
	if len(page.Up) != 100 || !slices.IsSorted(page.Up) || !slices.Equal(page.Up, page.Down) {
		t.Errorf("want the top 100 of 150 rows, sorted both ways: %v and %v", page.Up, page.Down)
	}
}

// inspectReport runs an experiment, opens in a browser a page that inspects its
// report, and decodes into found the JSON that the page prints.
func inspectReport[T any](t *testing.T, experiment, page string, found *T) {
	t.Helper()
	chromium := testenv.Program(t, "chromium", "install Debian's chromium package")
	dir := t.TempDir()
	for name, text := range map[string]string{"x.toml": experiment, "inspect.html": page} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	mustSweep(t, 0, "run", filepath.Join(dir, "x.toml"), "--out", filepath.Join(dir, "out"))

	dom := dumpDOM(t, chromium, filepath.Join(dir, "inspect.html"))
	printed := regexp.MustCompile(`(?s)<pre id="out">(.+?)</pre>`).FindStringSubmatch(dom)
	if printed == nil || json.Unmarshal([]byte(html.UnescapeString(printed[1])), found) != nil {
		t.Fatalf("the page did not load:\n%s", dom)
	}
}

func dumpDOM(t *testing.T, chromium, path string) string {
	t.Helper()
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--allow-file-access-from-files", "--user-data-dir=" + t.TempDir(), "--dump-dom",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium will not start as root otherwise
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, chromium, append(args, "file://"+path)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	return string(dom)
}
