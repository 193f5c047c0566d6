package cli

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/experiment/study"
	"github.com/roadmlab/roadmlab/internal/experiment/sweep"
	"github.com/roadmlab/roadmlab/testbeds"
)

type reproduceFlags struct {
	out                string
	json, quick, force bool
}

func init() { verbs = append(verbs, reproduceCommand) }

func reproduceCommand() *cobra.Command {
	var f reproduceFlags
	cmd := &cobra.Command{
		Use:   "reproduce [STUDY]",
		Short: "Repeat a paper's experiments, and say whether its claims hold",
		Long: `Run a study, built in or from a file, and print the paper's figures beside ours.
With no study, list those that are built in. With --out, the same command
resumes an interrupted study.

Exit status: 0 fine; 1 an invariant was broken, or a claim does not hold and the
study gives no reason; 2 bad input; 3 a run broke; 130 interrupted.`,
		Example: `  orchestrator reproduce
  orchestrator reproduce zhang-policies --quick
  orchestrator reproduce mine.yaml --out results`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return f.list(cmd)
			}
			if err := oneArgument("a study: a file, or a built-in name")(cmd, args); err != nil {
				return err
			}
			return f.run(cmd, args[0])
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&f.quick, "quick", false, "take a rough look, with fewer and shorter runs")
	flags.BoolVar(&f.json, "json", false, "print the result as JSON")
	flags.StringVar(&f.out, "out", "", "write report.html, the verdicts, and each experiment's tables and charts, into `DIR`, or resume from there")
	flags.BoolVar(&f.force, "force", false, "start afresh in --out, replacing what is there")
	return cmd
}

func (f *reproduceFlags) list(cmd *cobra.Command) error {
	if f.out != "" || f.quick || f.force {
		return usageError(cmd, errors.New("name the study to run"))
	}
	var all struct {
		Studies []study.Heading `json:"studies"`
	}
	var text strings.Builder
	citation := ""
	for _, name := range testbeds.StudyNames() {
		s, err := study.Load(name)
		if err != nil {
			return runError(err)
		}
		if s.Citation != citation {
			citation = s.Citation
			text.WriteString(textfmt.Wrap("", citation))
		}
		text.WriteString(textfmt.Wrap(textfmt.Pad("  "+name+"  ", 25), s.Title))
		all.Studies = append(all.Studies, s.Heading)
	}
	return show(cmd, f.json, all, text.String())
}

func (f *reproduceFlags) run(cmd *cobra.Command, nameOrFile string) error {
	s, err := study.Load(nameOrFile)
	if err != nil {
		return err
	}
	plan, err := s.Plan(f.quick)
	if err != nil {
		return err
	}
	warn(cmd, plan.Warnings)
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	if err := checkReportAbsent(f.out, "study.json", f.force); err != nil {
		return err
	}
	finished, err := plan.Open(f.out, f.force)
	if err != nil {
		return errors.Join(err, plan.Close())
	}
	noteResuming(cmd, finished)

	bar := newProgress(cmd.ErrOrStderr())
	report, err := plan.Run(ctx, bar.draw)
	bar.clear()
	err = errors.Join(err, plan.Close())
	if report == nil {
		return classify(err)
	}
	if f.out != "" {
		err = errors.Join(err, sweep.Save(f.out, report.Files()), saveStudyReport(cmd, f.out, report))
	}
	err = errors.Join(err, show(cmd, f.json, report, report.Text()))
	noteInterrupted(cmd, report.Interrupted, f.out)
	return exitStatus(err, report.Interrupted, report.Passed())
}
