package journal

import (
	"bufio"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"syscall"

	"cdasweep/internal/digest"
)

// A log is a run of frames: frameMark, the length of the body as a varint, the body and its CRC-32C.
const (
	frameMark   = 0xC5
	maxBodySize = 1 << 26
	maxHeadSize = 1 + binary.MaxVarintLen32
)

var (
	errDamaged = errors.New("torn or damaged")
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

func checksum(data []byte) uint32 { return crc32.Checksum(data, castagnoli) }

func frame(body []byte) []byte {
	out := binary.AppendUvarint(append(make([]byte, 0, maxHeadSize+len(body)+crc32.Size), frameMark), uint64(len(body)))
	return binary.LittleEndian.AppendUint32(append(out, body...), checksum(body))
}

// frameSize returns the size of the frame that data starts, and of its head. Both are 0 if it starts none.
func frameSize(data []byte) (size, head int) {
	if len(data) == 0 || data[0] != frameMark {
		return 0, 0
	}
	length, n := binary.Uvarint(data[1:])
	if n <= 0 || length < uint64(len(digest.Sum{})) || length > maxBodySize {
		return 0, 0
	}
	return 1 + n + int(length) + crc32.Size, 1 + n
}

// frameBody returns the body of the frame that data starts, or nil unless it is whole and sound.
func frameBody(data []byte) []byte {
	size, head := frameSize(data)
	if size == 0 || size > len(data) {
		return nil
	}
	body := data[head : size-crc32.Size]
	if checksum(body) != binary.LittleEndian.Uint32(data[size-crc32.Size:]) {
		return nil
	}
	return body
}

// readFrame returns the body of the frame at an offset.
func readFrame(file *os.File, offset int64) ([]byte, error) {
	const usual = 512
	data := make([]byte, usual)
	n, err := file.ReadAt(data, offset)
	if size, _ := frameSize(data[:n]); err == nil && size > n {
		data = make([]byte, size)
		n, err = file.ReadAt(data, offset)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if body := frameBody(data[:n]); body != nil {
		return body, nil
	}
	return nil, errDamaged
}

// scan reads a log from s.From, and calls found for each sound record until it
// returns false. It fills in the rest of s, and tells whether the log has ended.
// Damage before the offset reported is not counted again.
func (j *Journal) scan(s *span, reported int64, found func(key digest.Sum, offset int64) bool) (ended bool, err error) {
	s.To, s.Seen = s.From, s.From
	file, err := os.Open(filepath.Join(j.dir, s.Log))
	if errors.Is(err, fs.ErrNotExist) {
		return true, nil
	}
	if err != nil {
		return false, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return false, err
	}
	in := bufio.NewReaderSize(io.NewSectionReader(file, s.From, max(info.Size()-s.From, 0)), 1<<16)
	next := func() (digest.Sum, int, bool, error) { return nextFrame(in, file, s.Seen, info.Size()) }
	if filepath.Ext(s.Log) == releasedExtension {
		next = func() (digest.Sum, int, bool, error) { return nextLine(in) }
	}
	for s.Seen < info.Size() {
		key, size, sound, err := next()
		if err != nil {
			return false, err
		}
		offset := s.Seen
		s.Seen += int64(size)
		if !sound {
			if s.Seen > reported { // a run of bad bytes counts once
				j.damaged.Store(place{s.Log, s.To}, true)
			}
			continue
		}
		if s.To = s.Seen; !found(key, offset) {
			return false, nil
		}
	}
	return true, nil
}

// nextFrame consumes a sound frame, or else one byte. The reader stands at offset in a file that ends at end.
func nextFrame(in *bufio.Reader, file *os.File, offset, end int64) (key digest.Sum, size int, sound bool, err error) {
	head, _ := in.Peek(maxHeadSize) // an error comes up again below
	var body []byte
	switch size, _ = frameSize(head); {
	case size == 0 || offset+int64(size) > end:
	case size <= in.Size():
		data, _ := in.Peek(size)
		body = frameBody(data)
	default:
		if body, err = readFrame(file, offset); err != nil && !errors.Is(err, errDamaged) {
			return key, 0, false, err
		}
	}
	if copy(key[:], body); body == nil {
		size = 1
	}
	_, err = in.Discard(size)
	return key, size, body != nil, err
}

// openLogs keeps logs open for reading, as many as the process may.
type openLogs struct {
	dir   string
	mu    sync.Mutex
	files map[string]*os.File
}

func (l *openLogs) read(at place) (*record, error) {
	for {
		file, err := l.open(at.log)
		if err != nil {
			return nil, err
		}
		read := readRecord
		if filepath.Ext(at.log) == releasedExtension {
			read = readLine
		}
		rec, err := read(file, at.offset)
		if errors.Is(err, syscall.ESTALE) { // over NFS, the log has been deleted
			return nil, fs.ErrNotExist
		}
		if !errors.Is(err, os.ErrClosed) { // or else another goroutine has just made room
			return rec, err
		}
	}
}

var mostOpenLogs = sync.OnceValue(func() int {
	limit := syscall.Rlimit{Cur: 256}
	_ = syscall.Getrlimit(syscall.RLIMIT_NOFILE, &limit) // the guess stands
	return int(min(limit.Cur/3, 4096))
})

func (l *openLogs) open(name string) (*os.File, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if file := l.files[name]; file != nil {
		return file, nil
	}
	for other, file := range l.files { // maps are walked from a random place
		if len(l.files) < mostOpenLogs() {
			break
		}
		_ = file.Close()
		delete(l.files, other)
	}
	file, err := os.Open(filepath.Join(l.dir, name))
	if err != nil {
		return nil, err
	}
	if l.files == nil {
		l.files = map[string]*os.File{}
	}
	l.files[name] = file
	return file, nil
}

func (l *openLogs) closeAll() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, file := range l.files {
		_ = file.Close()
	}
	l.files = nil
}
