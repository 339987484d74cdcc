package dev.tenon.benchmarks;

import dev.tenon.benchmarks.figures.Figures;
import dev.tenon.benchmarks.lab.LabCommand;
import dev.tenon.benchmarks.tpch.TpchCommand;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Arrays;

/** The entry point of the commands that need peers or generated data. */
public final class Benchmarks {
  private Benchmarks() {}

  public static void main(String[] args) throws IOException, SQLException {
    String command = args.length == 0 ? "" : args[0];
    String[] rest = Arrays.stream(args).skip(1).toArray(String[]::new);
    switch (command) {
      case "tpch" -> System.exit(TpchCommand.commandLine().execute(rest));
      case "tpcds" ->
          System.exit(
              TpchCommand.tpcds(
                      Path.of(System.getProperty("tenon.tpcds", "benchmarks/target/tpcds")))
                  .execute(rest));
      case "lab" -> System.exit(LabCommand.commandLine().execute(rest));

      case "bench" -> Figures.main(rest);
      case "jmh" -> org.openjdk.jmh.Main.main(rest);
      default -> {
        System.err.println(
            "tenon: there is no benchmark '" + command + "'; use tpch, tpcds, bench, lab or jmh");
        System.exit(2);
      }
    }
  }
}
