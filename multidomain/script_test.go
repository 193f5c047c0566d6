package multidomain_test

import (
	"testing"

	"github.com/roadmlab/roadmlab/internal/dev/testenv/script"
)

func TestScripts(t *testing.T) { script.Run(t) }
