package dimension

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/roadmlab/roadmlab/internal/base/rng"
)

// Matrix holds the Erlangs offered from each node to each other. Its diagonal is zero.
type Matrix [][]float64

// NewMatrix returns a matrix with no traffic.
func NewMatrix(nodes int) Matrix {
	m, cells := make(Matrix, nodes), make([]float64, nodes*nodes)
	for from := range m {
		m[from] = cells[from*nodes:][:nodes:nodes]
	}
	return m
}

// Tabulate fills a matrix row by row.
func Tabulate(nodes int, erlangs func(from, to int) float64) Matrix {
	m := NewMatrix(nodes)
	for from, row := range m {
		for to := range row {
			if from != to {
				row[to] = erlangs(from, to)
			}
		}
	}
	return m
}

// Even offers one Erlang for each ordered pair.
func Even(nodes int) Matrix { return Tabulate(nodes, func(int, int) float64 { return 1 }) }

// Gravity offers each pair the product of its ends' populations.
func Gravity(populations []float64) Matrix {
	return Tabulate(len(populations), func(from, to int) float64 { return populations[from] * populations[to] })
}

// Distribution is how the arrival rate varies from pair to pair.
type Distribution string

// The distributions of section 3.4.3, with a mean of 5.5 and a variance of 6.75.
const (
	// UniformRates are drawn from 1 to 10.
	UniformRates Distribution = "uniform"
	// NormalRates are kept between 1 and 10, which takes a seventh off the variance.
	NormalRates  Distribution = "normal"
	BimodalRates Distribution = "bimodal" // 2.9 or 8.1
)

const leastRate, meanRate, mostRate, rateVariance = 1, 5.5, 10, 6.75

func (d Distribution) rate(r *rand.Rand) float64 {
	switch d {
	case NormalRates:
		return min(max(meanRate+r.NormFloat64()*math.Sqrt(rateVariance), leastRate), mostRate)
	case BimodalRates:
		return [2]float64{2.9, 8.1}[r.IntN(2)]
	}
	return leastRate + (mostRate-leastRate)*r.Float64()
}

// Random returns one of a seed's matrices, whose mean is Even. Both directions of a pair have one rate (section 2.4.1).
func Random(d Distribution, nodes int, seed uint64, draw int) Matrix {
	m, r := NewMatrix(nodes), rng.New(seed, rng.Matrix, uint64(draw))
	for from := range m {
		for to := range from {
			m[from][to] = d.rate(r) / meanRate
			m[to][from] = m[from][to]
		}
	}
	return m
}

// Sum is the total load.
func (m Matrix) Sum() (erlangs float64) {
	for _, row := range m {
		erlangs += floats.Sum(row)
	}
	return erlangs
}

// Times returns the matrix scaled by a factor.
func (m Matrix) Times(factor float64) Matrix {
	return Tabulate(len(m), func(from, to int) float64 { return m[from][to] * factor })
}

// Evolve returns the matrix that is some share of the way to another (equation 3.6).
func (m Matrix) Evolve(future Matrix, share float64) Matrix {
	return Tabulate(len(m), func(from, to int) float64 { return (1-share)*m[from][to] + share*future[from][to] })
}
