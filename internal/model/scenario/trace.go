package scenario

import (
	"math"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/dimension"
)

// Call is one request in a trace.
type Call struct {
	At, For  time.Duration
	From, To int
}

var (
	arrivalColumn = input.Column{Names: []string{"arrival", "arrive", "arrives", "at", "start", "begin", "time", "timestamp", "t"}, Measured: true}
	departures    = []string{"departure", "depart", "departs", "release", "end", "stop"}
	holdingColumn = input.Column{Names: append([]string{"holding", "hold", "duration", "for", "lifetime", "life", "service"}, departures...), Measured: true}
)

var timeUnits = map[string]time.Duration{
	"": time.Second, "s": time.Second, "sec": time.Second, "secs": time.Second, "seconds": time.Second,
	"ms": time.Millisecond, "us": time.Microsecond, "µs": time.Microsecond, "μs": time.Microsecond, "ns": time.Nanosecond,
	"min": time.Minute, "minutes": time.Minute, "h": time.Hour, "hours": time.Hour,
}

func (f *file) trace() codec[[]Call] { return newCodec(f.readTrace, f.writeTrace) }

func (f *file) readTrace(v *input.Value) ([]Call, error) {
	if err := f.checkMatrixSize(v); err != nil {
		return nil, err
	}
	t, from, err := f.readTable(v)
	if err != nil {
		return nil, err
	}
	header, headings, ok := t.Header(arrivalColumn, holdingColumn, input.FromColumn, input.ToColumn)
	if !ok || header == len(t.Rows)-1 {
		return nil, t.Errorf(t.Rows[header], "head the columns arrival, holding, from and to, and give a request in each row below", "this is no trace")
	}
	for _, h := range headings {
		if timeUnits[h.Unit] == 0 {
			return nil, t.Errorf(t.Rows[header], "use s, ms, us, ns, min or h", "%s is no unit of time", input.Quote(h.Unit))
		}
	}
	c, data := f.cellReader(t), t.Rows[header+1:]
	calls := make([]Call, len(data))
	for i, r := range data {
		if err := c.CheckWidth(r, len(t.Rows[header].Cells)); err != nil {
			return nil, err
		}
		calls[i], err = c.call(r, headings)
		if err != nil {
			return nil, err
		}
		if i > 0 && calls[i].At < calls[i-1].At {
			return nil, t.Errorf(r, "sort the rows by arrival", "the request arrives before the one above it")
		}
	}
	if longest := 200; len(calls) > longest {
		f.Traffic.stated.trace = from
	}
	return calls, nil
}

func (c *cellReader) call(r input.Row, headings []input.Heading) (call Call, err error) {
	arrival, holding := headings[0], headings[1]
	call.At, err = c.time(r, arrival)
	if err != nil {
		return call, err
	}
	call.For, err = c.time(r, holding)
	if err != nil {
		return call, err
	}
	if slices.Contains(departures, holding.Name) {
		call.For -= call.At
		if call.For < 0 {
			return call, c.Errorf(r, `correct it, or head the column "holding" if that is what it gives`, "the request departs before it arrives")
		}
	}
	ends, err := c.pair(r, headings[2].Index, headings[3].Index)
	if err == nil && ends[0] == ends[1] {
		err = c.Errorf(r, "give two different nodes, or remove the row", "the request starts and ends at %s", input.Quote(c.f.Network.Label(ends[0])))
	}
	return Call{call.At, max(call.For, 1), ends[0], ends[1]}, err // a holding time of 0 would mean for ever
}

// time reads a number in the column's unit, or a time with a unit of its own.
func (c *cellReader) time(r input.Row, h input.Heading) (time.Duration, error) {
	x, err := c.Number(r, h.Index)
	if err != nil {
		d, timeErr := readTime(c.Cell(r, h.Index))
		if timeErr != nil {
			return 0, err
		}
		if d >= 0 && d <= MaxTime {
			return d, nil
		}
	} else {
		x *= float64(timeUnits[h.Unit])
		if x >= 0 && x <= float64(MaxTime) {
			return time.Duration(math.Round(x)), nil
		}
	}
	return 0, c.Errorf(r, "count time from the start of the run, up to a year", "%s is out of range", input.Quote(r.Text(h.Index)))
}

func (f *file) writeTrace(calls []Call) string {
	if from := f.Traffic.stated.trace; from != (origin{}) {
		return writeLine(from.keys())
	}
	table := [][]string{{"arrival", "holding", "from", "to"}}
	for _, c := range calls {
		table = append(table, []string{writeTime(c.At), writeTime(c.For), f.node().write(c.From), f.node().write(c.To)})
	}
	return rows.write(table)
}

// measureTrace returns the mean holding time, and the load that each pair offers
// until the last arrival, or over one holding time if that is longer.
func measureTrace(calls []Call, nodes int) (time.Duration, dimension.Matrix) {
	held := dimension.NewMatrix(nodes)
	for _, c := range calls {
		held[c.From][c.To] += float64(c.For)
	}
	n := float64(len(calls))
	holding := max(held.Sum()/n, 1)
	window := max(float64(calls[len(calls)-1].At), holding, n*float64(time.Microsecond))
	return time.Duration(holding), held.Times(1 / window)
}
