// Package progress shows how far a study has come. A [Meter] tells the person who
// runs it: with a bar on a terminal, and with plain timed lines anywhere else. A
// [Notebook] tells other processes, through a file beside the journal.
package progress

import (
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"cdasweep/internal/label"
)

const (
	barEvery  = 100 * time.Millisecond
	lineEvery = 5 * time.Second
)

// Meter counts simulated days. Reused ones leave the total instead of
// advancing it, so the rate and the time left are those of new work.
type Meter struct {
	w                     io.Writer
	name                  string
	began                 time.Time
	expected, done, spare atomic.Int64
	stop                  chan struct{}
	drawing               sync.WaitGroup
}

// Start begins showing progress on w, which may be nil.
func Start(w io.Writer, name string) *Meter {
	m := &Meter{w: w, name: name, began: time.Now(), stop: make(chan struct{})}
	if f, ok := w.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		m.drawing.Go(m.drawBar)
	} else if w != nil {
		m.drawing.Go(func() { m.every(lineEvery, m.printLine) })
	}
	return m
}

// Expect adds days to the total; a negative number takes some back.
func (m *Meter) Expect(days int) { m.expected.Add(int64(days)) }

// Simulated counts days of new work.
func (m *Meter) Simulated(days int) { m.done.Add(int64(days)) }

// Reused counts days that the journal already held.
func (m *Meter) Reused(days int) {
	m.spare.Add(int64(days))
	m.Expect(-days)
}

// Stop ends the display with a line of totals.
func (m *Meter) Stop() {
	close(m.stop)
	m.drawing.Wait()
	if done, spare := m.done.Load(), m.spare.Load(); m.w != nil && done+spare > 0 {
		fmt.Fprintf(m.w, "%s: %s simulated, %s reused, in %s\n", m.name, label.Count(int(done), "day"), label.Int(int(spare)), label.Duration(time.Since(m.began)))
	}
}

func (m *Meter) every(interval time.Duration, show func(done, total int64)) {
	tick := time.NewTicker(interval)
	defer tick.Stop()
	for {
		select {
		case <-m.stop:
			return
		case <-tick.C:
			if done := m.done.Load(); done > 0 {
				show(done, max(m.expected.Load(), done+1)) // a search may yet ask for more
			}
		}
	}
}

func (m *Meter) printLine(done, total int64) {
	rate := float64(done) / time.Since(m.began).Seconds()
	left := time.Duration(float64(total-done) / rate * float64(time.Second))
	fmt.Fprintf(m.w, "%s %s: %d/%d days (%d%%), %s days/s, ETA %s\n",
		time.Now().Format(time.TimeOnly), m.name, done, total, 100*done/total, label.Number(rate), label.Duration(left))
}

// drawBar ignores errors in drawing: a lost terminal is no reason to stop a run.
func (m *Meter) drawBar() {
	bar := progressbar.NewOptions64(1,
		progressbar.OptionSetWriter(m.w), progressbar.OptionSetDescription(m.name), progressbar.OptionSetWidth(20),
		progressbar.OptionShowCount(), progressbar.OptionShowIts(), progressbar.OptionSetItsString("days"),
		progressbar.OptionSetPredictTime(true), progressbar.OptionThrottle(barEvery/2))
	m.every(barEvery, func(done, total int64) {
		bar.ChangeMax64(total)
		_ = bar.Set64(done)
	})
	_ = bar.Clear()
}
