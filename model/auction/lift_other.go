//go:build !amd64

package auction

func lift(to, from []uint16, cost uint16) { liftPlain(to, from, cost) }
