package runner

import (
	"fmt"
	"time"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// overloadWait is the wait for a processor that earns a warning. It is longer than a set-up across a continent.
const overloadWait = 100 * time.Millisecond

// fillQueues reports the controllers' queues, as the nodes last showed them.
func fillQueues(r *result.Result, nodes []actors.Snapshot) {
	r.Queueing.ByNode = map[string]result.Queue{}
	for i, n := range nodes {
		if n.Queue.Packets > 0 {
			r.Queueing.ByNode[r.Nodes[i].Name] = describeQueue(n.Queue)
		}
	}
	r.Queueing.Queue = describeQueue(allQueues(nodes))
}

func allQueues(nodes []actors.Snapshot) (all actors.Queue) {
	for i := range nodes {
		q := &nodes[i].Queue
		all.Packets += q.Packets
		all.Dropped += q.Dropped
		all.Wait += q.Wait
		all.MaxWait = max(all.MaxWait, q.MaxWait)
		all.MaxLength = max(all.MaxLength, q.MaxLength)
	}
	return all
}

// warnOfOverload adds a warning if packets waited long for a controller, and another if any were dropped.
func warnOfOverload(r *result.Result) {
	var slow, overflowing int
	var slowest string
	for _, n := range r.Nodes {
		q := r.Queueing.ByNode[n.Name]
		if q.MaxWaitMs > result.Milliseconds(overloadWait) {
			slow++
		}
		if q.Dropped > 0 {
			overflowing++
		}
		if slowest == "" && q.MaxWaitMs == r.Queueing.MaxWaitMs {
			slowest = n.Name
		}
	}
	if slow > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"overload: packets waited over %v for %d of %s, and up to %s s at %s; delays and blocking reflect control.processing",
			overloadWait, slow, textfmt.Count(len(r.Nodes), "controller"), textfmt.Figure(r.Queueing.MaxWaitMs/1000), slowest))
	}
	if overflowing > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"overload: %s dropped %s at a full queue; raise control.queue_limit, or lower control.processing or the traffic",
			textfmt.Count(overflowing, "controller"), textfmt.Count(int(r.Queueing.Dropped), "packet")))
	}
}

func describeQueue(q actors.Queue) result.Queue {
	return result.Queue{
		Packets: q.Packets, MeanWaitMs: result.Milliseconds(q.Wait) / float64(max(q.Packets, 1)),
		MaxWaitMs: result.Milliseconds(q.MaxWait), MaxLength: q.MaxLength, Dropped: q.Dropped,
	}
}
