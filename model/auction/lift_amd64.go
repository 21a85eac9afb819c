package auction

// lift is liftPlain, eight cells at a time. It needs only SSE2, which every
// amd64 processor has.
func lift(to, from []uint16, cost uint16) {
	if len(to) < 8 {
		liftPlain(to, from, cost)
		return
	}
	liftSSE2(&to[0], &from[:len(to)][0], len(to), cost)
}

//go:noescape
func liftSSE2(to, from *uint16, n int, cost uint16)
