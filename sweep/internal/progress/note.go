package progress

import (
	"compress/gzip"
	"encoding/gob"
	"errors"
	"io"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"time"

	"cdasweep/internal/digest"
)

// Extension marks the file of a Note.
const Extension = ".progress"

// silence is how long a process on another machine may leave its note as it is and still count as running.
const silence = 4 * longestPause

// Note is what a process says of its work. No result depends on one.
type Note struct {
	Host           string
	PID            int
	Began, Updated time.Time
	Ended          bool
	Simulated      int // days
	Passes         []*Pass

	File string // its name, once read
}

// Pass is the state of each day in one shard of a design.
type Pass struct {
	Work         digest.Sum                // identifies the design
	Inputs       map[digest.Sum]digest.Sum // the data that it was run on, as in the manifest
	Shard, Count int                       // Shard counts from 0

	States []State  // of the shard's days in turn; those past the end are Unknown
	Causes []string // of failures
}

// State is how a day ended. Above Done, it has failed of the cause Causes[State-FirstCause].
type State = uint8

// The states.
const (
	Unknown State = iota
	Done
	FirstCause
)

// Marks records a Pass as it is made. It is safe for concurrent use, and nil records nothing.
type Marks struct {
	mu   *sync.Mutex
	pass *Pass
}

// Set records that the design's day of that ordinal is done or, if there is a cause, has failed.
func (m *Marks) Set(ordinal int, cause string) {
	if m == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	p, at := m.pass, ordinal/m.pass.Count
	if at >= len(p.States) {
		p.States = append(p.States, make([]State, at+1-len(p.States))...)
	}
	p.States[at] = p.StateOf(cause)
}

// StateOf returns the state of a day that ended with a cause of failure, or with none.
func (p *Pass) StateOf(cause string) State {
	const mostCauses = 100
	if cause == "" {
		return Done
	}
	if len(p.Causes) >= mostCauses && !slices.Contains(p.Causes, cause) {
		cause = "further causes, which sweep status --exact names"
	}
	if !slices.Contains(p.Causes, cause) {
		p.Causes = append(p.Causes, cause)
	}
	return FirstCause + State(slices.Index(p.Causes, cause))
}

// Running tells whether the note's process seems to be still at work.
func (n *Note) Running() bool {
	if n.Ended || time.Since(n.Updated) > silence {
		return false
	}
	if host, _ := os.Hostname(); host == n.Host {
		return !errors.Is(syscall.Kill(n.PID, 0), syscall.ESRCH) // signal 0 only asks
	}
	return true
}

// Notes reads the notes in a folder, one at a time. It passes over those that it cannot read.
func Notes(dir string) iter.Seq[*Note] {
	return func(yield func(*Note) bool) {
		files, _ := os.ReadDir(dir)
		for _, f := range files {
			if filepath.Ext(f.Name()) != Extension {
				continue
			}
			n, err := readNote(filepath.Join(dir, f.Name()))
			if err != nil { // over NFS, a file that is replaced fails its readers
				n, err = readNote(filepath.Join(dir, f.Name()))
			}
			if err == nil && !yield(n) {
				return
			}
		}
	}
}

func readNote(path string) (*Note, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	zip, err := gzip.NewReader(f)
	if err != nil {
		return nil, err
	}
	n := &Note{}
	if err := gob.NewDecoder(zip).Decode(n); err != nil {
		return nil, err
	}
	n.File = filepath.Base(path)
	_, err = io.Copy(io.Discard, zip) // the checksum is at the end
	return n, err
}

// Join adds what a shard's pass knows to a pass over the whole design. A day that is done stays done.
func (p *Pass) Join(shard *Pass) {
	if len(shard.States) == 0 {
		return
	}
	if last := (len(shard.States)-1)*shard.Count + shard.Shard; last >= len(p.States) {
		p.States = append(p.States, make([]State, last+1-len(p.States))...)
	}
	for i, state := range shard.States {
		switch known := &p.States[i*shard.Count+shard.Shard]; {
		case state == Unknown || *known == Done:
		case state == Done:
			*known = Done
		default:
			*known = p.StateOf(shard.Causes[state-FirstCause])
		}
	}
}
