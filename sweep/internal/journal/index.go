package journal

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"sort"
	"sync"
	"sync/atomic"

	"cdasweep/internal/folder"

	"cdasweep/internal/digest"
)

// An index file is a run of blocks of sorted items, each block with a checksum,
// then its contents table as a frame, then the length of that frame.
const (
	itemBytes  = 12
	blockItems = 170
	blockBytes = blockItems*itemBytes + crc32.Size
	offsetBits = 40
)

var errBadIndex = errors.New("an index of the journal cannot be read")

// item locates a record. Keys are hashes, so few share a prefix, and the record itself has the whole key.
type item struct {
	prefix uint32
	at     uint64 // the log's number in the index, above offsetBits bits of offset
}

func prefixOf(key digest.Sum) uint32 { return binary.BigEndian.Uint32(key[:]) }

func compareItems(a, b item) int {
	return cmp.Or(cmp.Compare(a.prefix, b.prefix), cmp.Compare(a.at, b.at))
}

// span is the part of a log that an index covers.
type span struct {
	Log      string
	From, To int64 // To is the end of the last whole record
	Seen     int64 // how far the log was read, which is past To if it ends in a torn record
}

// contents is all that a process keeps of an index: four bytes for each block.
type contents struct {
	Logs   []span // by name
	Count  int
	Firsts []uint32 // the first prefix of each block
}

type index struct {
	contents
	name string // empty for a temporary one
	file *os.File
	bad  atomic.Bool // a block failed its checksum, or could not be read
}

func openIndex(path string) (*index, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	x := &index{name: filepath.Base(path), file: file}
	if err := x.readContents(); err != nil {
		_ = file.Close()
		return nil, err
	}
	return x, nil
}

func (x *index) readContents() error {
	info, err := x.file.Stat()
	if err != nil {
		return err
	}
	var length [4]byte
	end := info.Size() - int64(len(length))
	if _, err := x.file.ReadAt(length[:], end); err != nil {
		return err
	}
	body, err := readFrame(x.file, end-int64(binary.LittleEndian.Uint32(length[:])))
	if err != nil {
		return err
	}
	return json.Unmarshal(body, &x.contents)
}

var blocks = sync.Pool{New: func() any { return new([blockBytes]byte) }}

// block is the encoded items of one block.
type block []byte

func (b block) len() int { return len(b) / itemBytes }

func (b block) item(i int) item {
	b = b[i*itemBytes:]
	return item{binary.LittleEndian.Uint32(b), binary.LittleEndian.Uint64(b[4:])}
}

func (x *index) readBlock(number int, buffer *[blockBytes]byte) (block, error) {
	size := min(blockItems, x.Count-number*blockItems) * itemBytes
	_, err := x.file.ReadAt(buffer[:size+crc32.Size], int64(number)*blockBytes)
	if err == nil && checksum(buffer[:size]) != binary.LittleEndian.Uint32(buffer[size:]) {
		err = errDamaged
	}
	if err != nil {
		x.bad.Store(true)
		return nil, fmt.Errorf("%w: %s: %v", errBadIndex, x.file.Name(), err) //nolint:errorlint // it must not pass for a damaged record
	}
	return buffer[:size], nil
}

// find yields the places that have a prefix, and returns false once yield has.
func (x *index) find(prefix uint32, yield func(place, error) bool) bool {
	buffer := blocks.Get().(*[blockBytes]byte)
	defer blocks.Put(buffer)
	after, _ := slices.BinarySearch(x.Firsts, prefix) // the block before this one may end in the prefix
	for number := max(after-1, 0); number < len(x.Firsts) && x.Firsts[number] <= prefix; number++ {
		b, err := x.readBlock(number, buffer)
		if err != nil {
			return yield(place{}, err)
		}
		first := sort.Search(b.len(), func(i int) bool { return b.item(i).prefix >= prefix })
		for i := first; i < b.len() && b.item(i).prefix == prefix; i++ {
			at := b.item(i).at
			if !yield(place{x.Logs[at>>offsetBits].Log, int64(at & (1<<offsetBits - 1))}, nil) {
				return false
			}
		}
	}
	return true
}

// batch is the items of an index that is small enough to sort in memory.
type batch struct {
	logs  []span
	items []item
}

// add notes a record of the last of the logs.
func (b *batch) add(key digest.Sum, offset int64) {
	b.items = append(b.items, item{prefixOf(key), uint64(len(b.logs)-1)<<offsetBits | uint64(offset)})
}

func (b *batch) write(dir string) (*index, error) {
	slices.SortFunc(b.items, compareItems)
	return writeIndex(dir, b.logs, func(yield func(item, error) bool) {
		for _, it := range b.items {
			if !yield(it, nil) {
				return
			}
		}
	})
}

// writeIndex writes sorted items into dir, or into a nameless temporary file
// if dir is empty. The name follows from what is covered, so processes that
// make the same index leave one file. The file is not synced: it has checksums.
func writeIndex(dir string, logs []span, items iter.Seq2[item, error]) (x *index, err error) {
	path := filepath.Join(cmp.Or(dir, os.TempDir()), folder.DraftName("index"))
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	x = &index{contents: contents{Logs: logs}, file: file}
	if dir == "" {
		err = os.Remove(path)
	}
	if err = errors.Join(err, x.fill(items)); err == nil && dir != "" {
		x.name = digest.Of(logs).String() + commonTag(logs) + indexExtension
		err = os.Rename(path, filepath.Join(dir, x.name))
	}
	if err != nil {
		_, _ = file.Close(), os.Remove(path)
		return nil, err
	}
	return x, nil
}

// commonTag returns the tag of a shard if all the logs are its own.
func commonTag(logs []span) string {
	tag := tagOf(logs[0].Log)
	if slices.ContainsFunc(logs, func(s span) bool { return tagOf(s.Log) != tag }) {
		return ""
	}
	return tag
}

func (x *index) fill(items iter.Seq2[item, error]) error {
	out := bufio.NewWriterSize(x.file, 1<<16) // Flush reports its first error
	var b []byte
	endBlock := func() {
		_, _ = out.Write(binary.LittleEndian.AppendUint32(b, checksum(b)))
		b = b[:0]
	}
	for it, err := range items {
		if err != nil {
			return err
		}
		if len(b) == 0 {
			x.Firsts = append(x.Firsts, it.prefix)
		}
		b = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint32(b, it.prefix), it.at)
		if x.Count++; x.Count%blockItems == 0 {
			endBlock()
		}
	}
	if len(b) > 0 {
		endBlock()
	}
	table, _ := json.Marshal(x.contents) // strings and whole numbers cannot fail
	table = frame(table)
	_, _ = out.Write(binary.LittleEndian.AppendUint32(table, uint32(len(table))))
	return out.Flush()
}
