// Package inputs keeps the data that a run's scenarios share.
//
// What was read from files stays for the whole run and can be frozen into the
// result folder, so that cluster jobs and later reports need the files no
// more. What was merely computed is kept within a memory budget.
package inputs

import (
	"fmt"
	"sync"

	"cdasweep/internal/digest"
)

// derivedBudget bounds the memory of computed data, in bytes.
const derivedBudget = 192 << 20

// Library is shared by locking it around each use.
type Library struct {
	sync.Mutex

	read        map[digest.Sum]*entry
	derived     map[any]any
	derivedSize int

	frozenDir string // set where data comes from a result folder
	frozen    Index
}

type entry struct {
	value   any
	err     error
	content digest.Sum // set once frozen
}

// New returns a library that reads the user's files.
func New() *Library {
	return &Library{read: map[digest.Sum]*entry{}, derived: map[any]any{}}
}

// Read returns what the request reads from files, calling read at most once.
// T must survive a round trip through JSON.
func Read[T any](l *Library, request digest.Sum, read func() (*T, error)) (*T, error) {
	e := l.read[request]
	if e == nil {
		e = &entry{}
		if l.frozenDir == "" {
			e.value, e.err = read()
		} else {
			e.value, e.content = new(T), l.frozen[request]
			e.err = thaw(l.frozenDir, e.content, e.value)
		}
		l.read[request] = e
	}
	if e.err != nil {
		return nil, e.err
	}
	value, ok := e.value.(*T)
	if !ok {
		return nil, fmt.Errorf("request %s was read as %T before", request, e.value)
	}
	return value, nil
}

// Derive returns what build computes for the key. Build also tells the
// result's size in bytes; a nil result is not kept.
func Derive[T any, K comparable](l *Library, key K, build func() (*T, int)) *T {
	if value, ok := l.derived[key].(*T); ok {
		return value
	}
	value, size := build()
	if value == nil {
		return nil
	}
	size += 256 // the entry itself
	if l.derivedSize += size; l.derivedSize > derivedBudget {
		clear(l.derived)
		l.derivedSize = size
	}
	l.derived[key] = value
	return value
}
