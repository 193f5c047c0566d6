package jobs

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/model/result"
)

const taskNumber = 1

// queueWithTask returns a queue that awaits one answer. It has no NATS, so tests call reply directly.
func queueWithTask(t *testing.T) (*Queue, *task) {
	t.Helper()
	waiting := &task{answers: map[string][]byte{}, done: make(chan answer, 1)}
	q := &Queue{tasks: map[uint64]*task{taskNumber: waiting}}
	q.ended, q.fail = context.WithCancelCause(t.Context())
	return q, waiting
}

// answerCalls returns the calls by which an attempt delivers a result with the given digest.
func answerCalls(t *testing.T, attempt, digest string) (calls []call) {
	t.Helper()
	data, err := json.Marshal(answer{Result: &result.Result{Digest: digest}})
	if err != nil {
		t.Fatal(err)
	}
	offset := 0
	for chunk := range slices.Chunk(data, len(data)/4) {
		p := part{Offset: offset, Data: chunk, Last: offset+len(chunk) == len(data)}
		calls = append(calls, call{Task: taskNumber, Attempt: attempt, Answer: p})
		offset += len(chunk)
	}
	return calls
}

func answerOf(t *testing.T, waiting *task) answer {
	t.Helper()
	if len(waiting.done) == 0 {
		t.Fatal("the task has no answer")
	}
	return <-waiting.done
}

func checkDigest(t *testing.T, waiting *task, want string) {
	t.Helper()
	if a := answerOf(t, waiting); a.Result == nil || a.Result.Digest != want {
		t.Errorf("got %+v, want the result %q", a, want)
	}
}

func TestRepeatedPartsOfAnAnswerAreIgnored(t *testing.T) {
	q, waiting := queueWithTask(t)
	calls := answerCalls(t, "a", "whole")
	last := len(calls) - 1
	for i := range last {
		for _, c := range calls[:i+1] { // every earlier part comes again
			if q.reply(c).Over {
				t.Fatalf("the task is over after part %d of %d", i+1, len(calls))
			}
		}
		q.reply(call{Task: taskNumber, Attempt: "a"}) // a heartbeat comes between the parts
	}
	q.reply(calls[last])
	checkDigest(t, waiting, "whole")
	if !q.reply(calls[last]).Over || len(waiting.done) > 0 {
		t.Error("a repeat of the last part was taken for another answer")
	}
}

func TestTheFirstAttemptToFinishGivesTheAnswer(t *testing.T) {
	q, waiting := queueWithTask(t)
	slow := answerCalls(t, "a", "slow")
	fast := answerCalls(t, "b", "fast")
	for i := range fast {
		q.reply(fast[i])
		if over := q.reply(slow[i]).Over; over != fast[i].Answer.Last {
			t.Errorf("after part %d, the slower attempt is told over=%t", i+1, over)
		}
	}
	checkDigest(t, waiting, "fast")
}

func TestADamagedAnswerBecomesAnError(t *testing.T) {
	q, waiting := queueWithTask(t)
	q.reply(call{Task: taskNumber, Attempt: "a", Answer: part{Data: []byte(`{"Result": {`), Last: true}})
	if a := answerOf(t, waiting); a.Result != nil || !strings.Contains(a.Error, "damaged") {
		t.Errorf("got %+v", a)
	}
}

func TestARunThatKeepsLosingItsWorkerFailsTheQueue(t *testing.T) {
	q, _ := queueWithTask(t)
	for i := range maxAttempts + 1 {
		if q.ended.Err() != nil {
			t.Fatalf("the queue failed after only %d attempts", i)
		}
		q.reply(call{Task: taskNumber, Attempt: fmt.Sprint(i)})
	}
	if err := q.Close(); err == nil || !strings.Contains(err.Error(), "lost its worker each time") {
		t.Errorf("got %v", err)
	}
}
