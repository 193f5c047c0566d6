package multidomain_test

import (
	"testing"

	"github.com/roadmlab/roadmlab/internal/testenv/script"
)

func TestScripts(t *testing.T) { script.Run(t) }
