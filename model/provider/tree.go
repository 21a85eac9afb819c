package provider

// tree links each node of a network to its parent and its children. Both
// simplex methods keep their basis in one.
type tree []link

type link struct {
	parent                int32
	child, next, previous int32 // the children form a doubly linked list
}

// attach makes v the first child of parent.
func (t tree) attach(v, parent int32) {
	first := t[parent].child
	t[v].parent, t[v].previous, t[v].next = parent, none, first
	if first != none {
		t[first].previous = v
	}
	t[parent].child = v
}

// detach takes v out of its parent's children.
func (t tree) detach(v int32) {
	l := t[v]
	if l.previous == none {
		t[l.parent].child = l.next
	} else {
		t[l.previous].next = l.next
	}
	if l.next != none {
		t[l.next].previous = l.previous
	}
}
