import org.apache.beam.runners.spark.SparkJobServerDriver;
import org.apache.beam.sdk.io.FileSystems;
import org.apache.beam.sdk.options.PipelineOptionsFactory;

/** Starts Beam's job server without Google's libraries, which its own main method needs. */
public final class SparkServer {
  public static void main(String[] args) {
    FileSystems.setDefaultPipelineOptions(PipelineOptionsFactory.create());
    SparkJobServerDriver.fromParams(args).run();
  }
}
