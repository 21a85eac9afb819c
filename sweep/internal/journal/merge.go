package journal

import (
	"cmp"
	"container/heap"
	"slices"
)

func compareLog(s span, log string) int { return cmp.Compare(s.Log, log) }

// coverage returns a span for each log of the indexes, by name. Where they
// leave a gap in a log, the span ends there, and the rest is indexed again.
func coverage(indexes []*index) []span {
	var all, joined []span
	for _, x := range indexes {
		all = append(all, x.Logs...)
	}
	slices.SortFunc(all, func(a, b span) int { return cmp.Or(compareLog(a, b.Log), cmp.Compare(a.From, b.From)) })
	for _, s := range all {
		if len(joined) == 0 || joined[len(joined)-1].Log != s.Log {
			joined = append(joined, s)
		} else if last := &joined[len(joined)-1]; s.From <= last.To {
			last.To, last.Seen = max(last.To, s.To), max(last.Seen, s.Seen)
		}
	}
	return joined
}

// mergeIndexes writes one index with the items of all, holding a block of each in memory.
func mergeIndexes(parts []*index, dir string) (*index, error) {
	logs := coverage(parts)
	var heads cursors
	for _, x := range parts {
		c := &cursor{index: x}
		for _, s := range x.Logs {
			number, _ := slices.BinarySearchFunc(logs, s.Log, compareLog)
			c.numbers = append(c.numbers, uint64(number))
		}
		if more, err := c.advance(); err != nil {
			return nil, err
		} else if more {
			heads = append(heads, c)
		}
	}
	heap.Init(&heads)
	return writeIndex(dir, logs, func(yield func(item, error) bool) {
		last := item{at: ^uint64(0)}
		for len(heads) > 0 {
			if it := heads[0].item; it != last { // two processes may have indexed the same record
				if last = it; !yield(it, nil) {
					return
				}
			}
			switch more, err := heads[0].advance(); {
			case err != nil:
				yield(item{}, err)
				return
			case more:
				heap.Fix(&heads, 0)
			default:
				heap.Pop(&heads)
			}
		}
	})
}

// cursor reads an index in order.
type cursor struct {
	index   *index
	numbers []uint64 // of its logs in the merged index
	next    int
	item    item
	block   block
	buffer  [blockBytes]byte
}

func (c *cursor) advance() (more bool, err error) {
	if c.next == c.index.Count {
		return false, nil
	}
	if c.next%blockItems == 0 {
		if c.block, err = c.index.readBlock(c.next/blockItems, &c.buffer); err != nil {
			return false, err
		}
	}
	c.item = c.block.item(c.next % blockItems)
	c.item.at = c.numbers[c.item.at>>offsetBits]<<offsetBits | c.item.at&(1<<offsetBits-1)
	c.next++
	return true, nil
}

// cursors is a heap, least item first.
type cursors []*cursor

func (h cursors) Len() int           { return len(h) }
func (h cursors) Less(a, b int) bool { return compareItems(h[a].item, h[b].item) < 0 }
func (h cursors) Swap(a, b int)      { h[a], h[b] = h[b], h[a] }
func (h *cursors) Push(c any)        { *h = append(*h, c.(*cursor)) }

func (h *cursors) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
