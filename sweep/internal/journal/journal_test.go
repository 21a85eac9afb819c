package journal

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"sync"
	"testing"

	"cdasweep/internal/digest"
	"cdasweep/model"
)

// success is the entry that the tests keep under the key of i.
func success(i int) *Entry {
	v := 0.1 * float64(i)
	e := &Entry{Outcome: model.Outcome{Metrics: model.Metrics{Names: []string{"a", "b"}, Values: []float64{v, math.NaN()}}}}
	if i == 1 {
		e.Detail = &model.Detail{Names: []string{"a"}, Hourly: [][]float64{{v, 1e-300}}}
	}
	return e
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, dir string, view View) *Journal {
	t.Helper()
	j := New(dir)
	must(t, j.See(view))
	t.Cleanup(func() { _ = j.Close() })
	return j
}

func put(t *testing.T, j *Journal, from, to int) *Journal {
	t.Helper()
	for i := from; i < to; i++ {
		must(t, j.Put(digest.Of(i), success(i)))
	}
	return j
}

// intact counts the first n entries that a journal has, and fails on one that reads wrongly.
func intact(t *testing.T, j *Journal, n int) (count int) {
	t.Helper()
	for i := range n {
		e, err := j.Get(digest.Of(i))
		if must(t, err); e == nil {
			continue
		}
		if count++; digest.Of(e.Outcome) != digest.Of(success(i).Outcome) {
			t.Fatalf("entry %d came back as %+v", i, e)
		}
	}
	return count
}

func files(t *testing.T, dir, extension string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(dir, "*"+extension))
	must(t, err)
	return paths
}

func indexOften(t *testing.T) {
	usual := indexEvery
	indexEvery = 50
	t.Cleanup(func() { indexEvery = usual })
}

func TestNoDamageGoesUnnoticed(t *testing.T) {
	const n = 4
	for _, indexed := range []bool{true, false} {
		dir := t.TempDir()
		must(t, put(t, open(t, dir, View{}), 0, n).Close())
		if !indexed {
			must(t, os.Remove(files(t, dir, indexExtension)[0]))
		}
		log := files(t, dir, logExtension)[0]
		whole, _ := os.ReadFile(log)
		rewrite := func(data []byte) int {
			must(t, os.WriteFile(log, data, 0o666))
			j := New(dir)
			defer j.Close()
			must(t, j.See(View{ReadOnly: true}))
			return intact(t, j, n)
		}
		if got := rewrite(whole); got != n {
			t.Fatalf("%d of %d entries came back", got, n)
		}
		for at := range whole {
			if rewrite(whole[:at]) == n {
				t.Fatalf("a log cut at byte %d passed for whole", at)
			}
			flipped := slices.Clone(whole)
			flipped[at] ^= 1
			if got := rewrite(flipped); got < n-1 {
				t.Fatalf("one flipped bit at byte %d lost %d entries", at, n-got)
			}
		}
	}
}

func TestADamagedIndexLosesNothing(t *testing.T) {
	const n = 2 * blockItems
	dir := t.TempDir()
	must(t, put(t, open(t, dir, View{}), 0, n).Close())
	path := files(t, dir, indexExtension)[0]
	whole, _ := os.ReadFile(path)
	for at := len(whole) - 1; at >= 0; at -= 97 {
		flipped := slices.Clone(whole)
		flipped[at] ^= 4
		for _, data := range [][]byte{flipped, whole[:at]} {
			must(t, os.WriteFile(path, data, 0o666))
			j := open(t, dir, View{ReadOnly: at%2 == 0})
			if got := intact(t, j, n); got != n || j.Damaged() > 0 {
				t.Fatalf("damage at byte %d of the index left %d of %d entries", at, got, n)
			}
			must(t, j.Close())
		}
	}
}

func TestRepairedDamageIsNotMetAgain(t *testing.T) {
	const n = 20
	for name, damage := range map[string]func([]byte) []byte{
		"torn end":   func(b []byte) []byte { return b[:len(b)-5] },
		"rubbish":    func(b []byte) []byte { return append(b, frameMark, 99, 1) },
		"lost block": func(b []byte) []byte { clear(b[len(b)-200 : len(b)-100]); return b },
	} {
		dir := t.TempDir()
		must(t, put(t, open(t, dir, View{}), 0, n).Close())
		log := files(t, dir, logExtension)[0]
		whole, _ := os.ReadFile(log)
		must(t, os.WriteFile(log, damage(whole), 0o666))
		j := open(t, dir, View{})
		if intact(t, j, n); j.Damaged() == 0 {
			t.Errorf("%s: the damage was not noticed", name)
		}
		must(t, put(t, j, 0, n).Close())
		if j = open(t, dir, View{}); intact(t, j, n) != n || j.Damaged() > 0 {
			t.Errorf("%s: after the repair %d records are damaged", name, j.Damaged())
		}
	}
}

func TestSuccessOutlivesFailure(t *testing.T) {
	dir := t.TempDir()
	for run, entries := range [][]*Entry{
		{{Failure: "out of memory"}, success(1), {Failure: "no solver"}, {Failure: "first"}},
		{success(0), {Failure: "killed"}, 3: {Failure: "second"}},
	} {
		j := open(t, dir, View{})
		for i, e := range entries {
			if e != nil {
				must(t, j.Put(digest.Of(i), e))
			}
		}
		if e, err := j.Get(digest.Of(3)); err != nil || !e.Fresh {
			t.Errorf("run %d does not see its own failure: %+v, %v", run, e, err)
		}
		must(t, j.Close())
	}
	j := open(t, dir, View{})
	for i, want := range []string{"", "", "no solver", "second"} {
		if e, err := j.Get(digest.Of(i)); err != nil || e.Failure != want || e.Fresh {
			t.Errorf("entry %d is %+v, %v; want the failure %q", i, e, err, want)
		}
	}
}

// Processes start, index, merge and end all at once, and every third is killed before it can close.
func TestProcessesShareAFolderWithoutLocks(t *testing.T) {
	const processes, each = 24, 230
	indexOften(t)
	dir := t.TempDir()
	var group sync.WaitGroup
	for p := range processes {
		group.Go(func() {
			j := put(t, open(t, dir, View{}), p*each, (p+1)*each)
			if got := intact(t, j, processes*each); got < each {
				t.Errorf("a process sees %d entries, and wrote %d itself", got, each)
			}
			if p%3 > 0 {
				must(t, j.Close())
			}
		})
	}
	group.Wait()
	j := open(t, dir, View{})
	if got := intact(t, j, processes*each); got != processes*each {
		t.Errorf("%d of %d entries came back", got, processes*each)
	}
	if open, left := len(j.indexes), len(files(t, dir, indexExtension)); open > 8 || left > 8 {
		t.Errorf("%d indexes are open and %d are in the folder", open, left)
	}
}

// Over NFS, reads of a file fail once another machine has deleted it.
func TestAnIndexMayVanishWhileItIsOpen(t *testing.T) {
	const n = 400
	indexOften(t)
	j := open(t, t.TempDir(), View{})
	for from := 0; from < n; from += 40 {
		put(t, j, from, from+40)
		for _, x := range j.indexes {
			must(t, x.file.Close())
			must(t, os.Remove(filepath.Join(j.dir, x.name)))
		}
		if from%120 == 0 { // otherwise a merge is the first to notice
			intact(t, j, n)
		} else {
			j.indexes = slices.DeleteFunc(j.indexes, func(x *index) bool { return !slices.Contains(j.writer.indexes, x) })
			put(t, j, from, from+80)
			must(t, j.load())
		}
	}
	if got := intact(t, j, n); got != n {
		t.Errorf("%d of %d entries came back", got, n)
	}
}

func TestAShardPassesOverItsSiblings(t *testing.T) {
	dir := t.TempDir()
	must(t, put(t, open(t, dir, View{}), 0, 10).Close())
	put(t, open(t, dir, View{Split: "a", Shard: 1}), 10, 30)
	must(t, put(t, open(t, dir, View{Split: "a", Shard: 12}), 30, 70).Close())
	for _, c := range []struct {
		view View
		want int
	}{{View{Split: "a", Shard: 1}, 30}, {View{Split: "a", Shard: 2}, 10}, {View{Split: "b", Shard: 1}, 70}, {View{}, 70}} {
		j := open(t, dir, c.view)
		if got := intact(t, j, 70); got != c.want {
			t.Errorf("%+v sees %d entries, want %d", c.view, got, c.want)
		}
		if must(t, j.See(View{Split: "a", Shard: 3})); intact(t, j, 70) != 70 {
			t.Errorf("%+v was not widened to serve another shard too", c.view)
		}
	}
}

func TestAReaderWritesNothing(t *testing.T) {
	dir := t.TempDir()
	put(t, open(t, dir, View{}), 0, 10)
	if got := intact(t, open(t, dir, View{ReadOnly: true}), 10); got != 10 || len(files(t, dir, "")) != 1 {
		t.Errorf("it saw %d of 10 entries and left %v", got, files(t, dir, ""))
	}
}

func TestRewriteKeepsOnlyWhatItIsGiven(t *testing.T) {
	dir := t.TempDir()
	must(t, put(t, open(t, dir, View{}), 0, 30).Close())
	keepFirst := func(n int, then func() error) error {
		return Rewrite(dir, func(keep func(digest.Sum, *Entry) error) error {
			for i := range 2 * n {
				must(t, keep(digest.Of(i%n), success(i%n)))
			}
			return then()
		})
	}
	live := put(t, open(t, dir, View{}), 30, 31)
	for name, then := range map[string]func() error{
		"a failure":      func() error { return os.ErrDeadlineExceeded },
		"another writer": func() error { return live.Put(digest.Of(-1), success(0)) },
	} {
		if err := keepFirst(10, then); err == nil || intact(t, open(t, dir, View{}), 31) != 31 || len(files(t, dir, logExtension)) != 2 {
			t.Errorf("after %s (%v) the journal has changed", name, err)
		}
	}
	must(t, keepFirst(10, func() error { return nil }))
	if j := open(t, dir, View{}); intact(t, j, 31) != 10 || len(files(t, dir, "")) != 2 || j.indexes[0].Count != 10+4 {
		t.Errorf("want one log and one index, with ten entries and two lists twice: %v", files(t, dir, ""))
	}
}

func TestNumbersKeepEveryBit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		values := []float64{0, math.Copysign(0, -1), math.NaN(), math.Inf(-1), 5e-324, 1, math.Nextafter(1, 0)}
		for range random.IntN(80) {
			like := math.Float64bits(values[random.IntN(len(values))])
			values = append(values, math.Float64frombits(like+uint64(int64(random.Uint64())>>random.IntN(64))))
		}
		random.Shuffle(len(values), reflect.Swapper(values))
		d := decoder{data: appendNumbers(nil, values)}
		if got := d.numbers(); digest.Of(got) != digest.Of(values) || d.short || len(d.data) > 0 {
			t.Fatalf("%v came back as %v", values, got)
		}
	}
}

// fill gives every field below v a value of its own.
func fill(v reflect.Value, next *int) {
	*next++
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem(), next)
	case reflect.Struct:
		for i := range v.NumField() {
			fill(v.Field(i), next)
		}
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fallthrough
	case reflect.Array:
		for i := range v.Len() {
			fill(v.Index(i), next)
		}
	case reflect.String:
		v.SetString(fmt.Sprint(*next))
	case reflect.Bool:
		v.SetBool(true)
	default:
		v.Set(reflect.ValueOf(*next % 100).Convert(v.Type()))
	}
}

func TestEveryFieldOfAnOutcomeIsStored(t *testing.T) {
	dir, want := t.TempDir(), &Entry{}
	fill(reflect.ValueOf(&want.Outcome).Elem(), new(int))
	must(t, open(t, dir, View{}).Put(digest.Of(0), want))
	if got, err := open(t, dir, View{}).Get(digest.Of(0)); err != nil || !reflect.DeepEqual(got.Outcome, want.Outcome) {
		t.Errorf("%+v came back as %+v, %v", want, got, err)
	}
}
