package compose

import (
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
)

// imagesVariable tells the test that it is in its sandbox, and where the images are.
const imagesVariable = "ROADMLAB_TEST_IMAGES"

// TestInNamespaces builds the images, and runs itself again as process 1 of new
// network, mount and process namespaces. However that ends, the kernel clears up.
func TestInNamespaces(t *testing.T) {
	if images := os.Getenv(imagesVariable); images != "" && os.Getpid() == 1 {
		inSandbox(t, images)
		return
	}
	testenv.Long(t)
	for _, tool := range []string{"ip", "unshare", "nsenter", "setpriv"} {
		testenv.Tool(t, tool)
	}
	busybox := testenv.Tool(t, "busybox")
	sandbox := []string{"--net", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"}
	if err := exec.Command("unshare", append(sandbox, "true")...).Run(); err != nil {
		unable(t, "only root can make namespaces")
	}
	if exec.Command("unshare", "--root", filepath.Dir(busybox), "/busybox", "true").Run() != nil {
		unable(t, "busybox is not the static one")
	}

	images := t.TempDir()
	defer syscall.Umask(syscall.Umask(0o022))
	buildImage(t, filepath.Join(images, Image))
	buildNATS(t, filepath.Join(images, load(t, ".").Services["nats"].Image), busybox)

	cmd := exec.Command("unshare", append(sandbox, os.Args[0], "-test.run=^TestInNamespaces$", "-test.v", "-test.timeout=5m")...)
	cmd.Env = append(os.Environ(), imagesVariable+"="+images)
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	printed, err := cmd.CombinedOutput()
	t.Logf("%s", printed)
	if err != nil {
		t.Fatal(err)
	}
}

func unable(t *testing.T, reason string) {
	if os.Getenv("CI") != "" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}

func inSandbox(t *testing.T, images string) {
	run(t, "", "mount", "-t", "tmpfs", "tmpfs", "/run") // where namespaces get their names
	run(t, "", "ip", "link", "set", "lo", "up")
	t.Run("ready file", func(t *testing.T) { testReadyFile(t, images) })
	t.Run("generated files", func(t *testing.T) { testGeneratedFiles(t, images) })

	processes, err := filepath.Glob("/proc/[0-9]*")
	if err != nil || len(processes) != 1 {
		t.Errorf("processes are left: %v %v", processes, err)
	}
	if left := run(t, "", "ip", "netns", "list"); left != "" {
		t.Errorf("namespaces are left: %s", left)
	}
}
