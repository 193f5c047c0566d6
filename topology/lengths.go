package topology

import (
	"fmt"
	"math"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
)

const kmPerMile = 1.609344

// kmPer holds the units of length. One that is not stated is the kilometre.
var kmPer = map[string]float64{
	"": 1, "km": 1, "kms": 1, "kilometres": 1, "kilometers": 1,
	"m": 0.001, "metres": 0.001, "meters": 0.001,
	"mi": kmPerMile, "miles": kmPerMile,
}

// readLength returns kilometres.
func readLength(v *input.Value, unit string) (float64, error) {
	factor, known := kmPer[strings.ToLower(unit)]
	if !known {
		return 0, v.Errorf("use km, m or mi", "%s is no unit of length", input.Quote(unit))
	}
	length, err := readInRange(v, "length", 0, math.Floor(maxKm/factor), "give kilometres, or leave the length out")
	if factor != 1 {
		length = toMillimetre(length * factor)
	}
	return max(length, 0), err // max turns -0 into 0.
}

// toMillimetre hides the rounding errors of sums and conversions.
func toMillimetre(km float64) float64 { return math.Round(km*1e6) / 1e6 }

func (d *draft) warnOfMissingLengths() {
	var measured, defaulted int
	for _, r := range d.records {
		if r.hasKm {
			continue
		}
		if _, known := d.greatCircleKm(r.A, r.B); known {
			measured++
		} else {
			defaulted++
		}
	}
	var assumed []string
	if measured > 0 {
		assumed = append(assumed, fmt.Sprintf("the great-circle distance for %d", measured))
	}
	if defaulted > 0 {
		assumed = append(assumed, fmt.Sprintf("%d km for %d with an end that has no position", DefaultKm, defaulted))
	}
	if assumed != nil {
		d.warnf("no length is given for %s: assumed %s", count(measured+defaulted, "link"), strings.Join(assumed, ", and "))
	}
}

// detour is the ratio of the lengths that the file gives to the great-circle distances, or 1 if there is none to compare.
func (d *draft) detour() float64 {
	var given, direct float64
	for _, r := range d.records {
		if km, _ := d.greatCircleKm(r.A, r.B); r.Km > 0 && km > 0 {
			given, direct = given+r.Km, direct+km
		}
	}
	if direct == 0 {
		return 1
	}
	return given / direct
}

// warnOfMetres catches lengths that no detour explains.
func (d *draft) warnOfMetres() {
	if ratio := d.detour(); ratio > 100 {
		d.warnf("lengths are read as kilometres, but are %.0f times the great-circle distances: they may be metres", ratio)
	}
}

func (d *draft) warnOfZeroLengths() {
	zero := 0
	for _, l := range d.Links {
		if l.Km == 0 {
			zero++
		}
	}
	if zero > 0 {
		d.warnf("kept %s of 0 km, over which signals take no time", count(zero, "link"))
	}
}
