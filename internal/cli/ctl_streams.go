package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/base/output"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/lab"
	"github.com/roadmlab/roadmlab/internal/wire/pcap"
)

func (c *ctl) events() *cobra.Command {
	var q lab.EventQuery
	cmd := c.verb("events", "Print faults, alarms, and what has happened to named connections", func(cmd *cobra.Command, _ []string) error {
		ctx, stop := interruptible(cmd.Context())
		defer stop()
		out := cmd.OutOrStdout()
		return unlessEnded(ctx, c.client.Events(ctx, q, func(e lab.Event) error {
			if c.json {
				return json.NewEncoder(out).Encode(e)
			}
			where := ifElse(e.Node == "", "!", e.Node) + ifElse(e.To == "", "", " > "+e.To)
			_, err := fmt.Fprintf(out, "%10.4f  %s %s\n", e.TimeS, textfmt.Pad(where, 16), textfmt.Inert(e.Text))
			return err
		}))
	})
	flags := cmd.Flags()
	flags.IntVar(&q.Last, "last", lab.DefaultLast, "begin with the last `N` events")
	flags.BoolVarP(&q.Follow, "follow", "f", false, "go on until Ctrl-C, or until the lab is down")
	flags.BoolVar(&q.Messages, "messages", false, "add the connections' RSVP and PCEP messages")
	flags.StringVar(&q.Connection, "connection", "", "leave out the events of connections other than `ID`")
	return cmd
}

func (c *ctl) capture() *cobra.Command {
	var (
		limit lab.Duration
		force bool
	)
	cmd := c.verb("capture FILE", "Capture the control messages from now on, for Wireshark", func(cmd *cobra.Command, args []string) error {
		if args[0] == "-" {
			return errors.New("standard output carries the result; give a file or a named pipe")
		}
		file, err := output.Create(args[0], force)
		if err != nil {
			return err
		}
		defer file.Discard()
		return c.record(cmd, file, args[0], time.Duration(limit))
	})
	cmd.Flags().Var(timeFlag{&limit}, "for", "stop after `TIME` on the wall clock (default: at Ctrl-C, or when the lab is down)")
	cmd.Flags().BoolVar(&force, "force", false, "replace a file that exists")
	return cmd
}

// record copies whole frames, so that the file is sound however the stream ends.
func (c *ctl) record(cmd *cobra.Command, file *output.File, name string, limit time.Duration) error {
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	writer, err := pcap.NewWriter(file)
	if err != nil {
		return runError(err)
	}
	begun, frames := false, 0
	var writeErr error
	err = unlessEnded(ctx, c.client.Capture(ctx, func() {
		begun = true
		if limit > 0 {
			time.AfterFunc(limit, cancel)
		}
		fmt.Fprintln(cmd.ErrOrStderr(), "capturing; Ctrl-C stops it")
	}, func(frame pcap.Frame) error {
		frames++
		writeErr = writer.Write(frame.At, frame.Datagram)
		return writeErr
	}))
	if !begun {
		return err
	}
	if err := finish(file, writeErr); err != nil {
		return runError(err)
	}
	text := fmt.Sprintf("wrote %s: %s\n", textfmt.Inert(name), textfmt.Count(frames, "message"))
	return errors.Join(show(cmd, c.json, map[string]any{"file": name, "messages": frames}, text), err)
}
