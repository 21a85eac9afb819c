package circuit

import (
	"encoding/json"
	"math"
	"math/cmplx"
	"slices"
)

// Matrix is a small, dense, square matrix, row by row.
type Matrix []complex128

// NewMatrix returns the matrix of n rows that has the given entries.
func NewMatrix(n int, entry func(i, j int) complex128) Matrix {
	m := make(Matrix, n*n)
	for at := range m {
		m[at] = entry(at/n, at%n)
	}
	return m
}

// Size returns the number of rows.
func (m Matrix) Size() int { return int(math.Sqrt(float64(len(m)))) }

// At returns an entry.
func (m Matrix) At(i, j int) complex128 { return m[i*m.Size()+j] }

// Without returns the Kron reduction of m that removes row and column k.
func (m Matrix) Without(k int) Matrix {
	return NewMatrix(m.Size()-1, func(i, j int) complex128 {
		if i >= k {
			i++
		}
		if j >= k {
			j++
		}
		return m.At(i, j) - m.At(i, k)*m.At(k, j)/m.At(k, k)
	})
}

// Inverse returns the inverse by Gauss-Jordan elimination, or false if there is none.
func (m Matrix) Inverse() (Matrix, bool) {
	n := m.Size()
	rows := make([][]complex128, n)
	for i := range rows {
		rows[i] = append(slices.Clone(m[i*n:][:n]), make([]complex128, n)...)
		rows[i][n+i] = 1
	}
	for k := range rows {
		for i := k + 1; i < n; i++ {
			if cmplx.Abs(rows[i][k]) > cmplx.Abs(rows[k][k]) {
				rows[i], rows[k] = rows[k], rows[i]
			}
		}
		pivot := rows[k][k]
		for j := range rows[k] {
			rows[k][j] /= pivot
		}
		for i, row := range rows {
			if factor := row[k]; i != k {
				for j := range row {
					row[j] -= factor * rows[k][j]
				}
			}
		}
	}
	inverse := NewMatrix(n, func(i, j int) complex128 { return rows[i][n+j] })
	return inverse, !slices.ContainsFunc(inverse, func(z complex128) bool { return cmplx.IsNaN(z) || cmplx.IsInf(z) })
}

// MarshalJSON writes each entry as its real and imaginary part.
func (m Matrix) MarshalJSON() ([]byte, error) {
	parts := make([][2]float64, len(m))
	for i, z := range m {
		parts[i] = [2]float64{real(z), imag(z)}
	}
	return json.Marshal(parts)
}

// UnmarshalJSON is the inverse of MarshalJSON.
func (m *Matrix) UnmarshalJSON(text []byte) error {
	var parts [][2]float64
	err := json.Unmarshal(text, &parts)
	*m = nil
	for _, p := range parts {
		*m = append(*m, complex(p[0], p[1]))
	}
	return err
}

// rowTimes returns row i of m times the voltages at the nodes.
func (m Matrix) rowTimes(i int, nodes []int32, v []complex128) (sum complex128) {
	row := m[i*len(nodes):][:len(nodes)]
	for j, node := range nodes {
		sum += row[j] * v[node]
	}
	return sum
}

func absSquared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

func abs(z complex128) float64 { return math.Sqrt(absSquared(z)) }

func scaled(z complex128, by float64) complex128 { return complex(real(z)*by, imag(z)*by) }
