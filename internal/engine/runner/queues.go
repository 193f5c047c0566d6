package runner

import (
	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// fillQueues reports the controllers' queues, as the nodes last showed them.
func fillQueues(r *result.Result, nodes []actors.Snapshot) {
	var all actors.Queue
	r.Queueing.ByNode = map[string]result.Queue{}
	for i, n := range nodes {
		q := n.Queue
		if q.Packets > 0 {
			r.Queueing.ByNode[r.Nodes[i].Name] = describeQueue(q)
		}
		all = actors.Queue{
			Packets: all.Packets + q.Packets, Wait: all.Wait + q.Wait, MaxWait: max(all.MaxWait, q.MaxWait), MaxLength: max(all.MaxLength, q.MaxLength),
		}
	}
	r.Queueing.Queue = describeQueue(all)
}

func describeQueue(q actors.Queue) result.Queue {
	return result.Queue{
		Packets: q.Packets, MeanWaitMs: result.Milliseconds(q.Wait) / float64(max(q.Packets, 1)),
		MaxWaitMs: result.Milliseconds(q.MaxWait), MaxLength: q.MaxLength,
	}
}
