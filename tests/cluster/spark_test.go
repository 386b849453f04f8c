package cluster

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

// TestSpark runs the jobs through Beam's job server for Spark, which holds a Spark of two cores.
func TestSpark(t *testing.T) {
	if os.Getenv("EDITBEAM_CLUSTER") == "" || os.Getenv("EDITBEAM_SPARK") == "" {
		t.Skip("needs Spark; run EDITBEAM_SPARK=1 tests/cluster/run")
	}
	enterHome(t)
	dir, jars := t.TempDir(), filepath.Join(e2e.Root(), ".build/spark-jars")
	args := []string{
		"-Xmx2g", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Djava.io.tmpdir=" + dir,
		"-Dspark.ui.enabled=false", "-Dspark.driver.host=127.0.0.1", "-Dspark.driver.bindAddress=127.0.0.1",
	}
	for _, name := range []string{"java.lang", "java.lang.invoke", "java.nio", "java.util", "sun.nio.ch"} {
		args = append(args, "--add-opens=java.base/"+name+"=ALL-UNNAMED")
	}
	server := exec.Command("java", append(args, "-classpath", jars+"/classes:"+jars+"/*", "SparkServer",
		"--job-host", "127.0.0.1", "--job-port", "8199", "--artifact-port", "8198", "--expansion-port", "-1", "--spark-master-url", "local[2]")...)
	server.Dir, server.Env = dir, append(os.Environ(), "SPARK_LOCAL_IP=127.0.0.1")
	background(t, server)
	eventually(t, "the job server listens", func() bool {
		conn, err := net.Dial("tcp", "127.0.0.1:8199")
		return err == nil && conn.Close() == nil
	})

	for _, j := range jobs {
		t.Run(j.name, func(t *testing.T) {
			out := e2e.Folder(t)
			e2e.OK(t, j.args("--output", out, "--runner", "spark", "--endpoint", "127.0.0.1:8199")...)
			resultIn(t, out).mustEqual(t, "spark", onDirect(t, j.args()...))
		})
	}
}
