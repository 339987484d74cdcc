package dev.tenon.benchmarks.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.benchmarks.lab.method.Claim;
import dev.tenon.benchmarks.lab.method.Databases;
import dev.tenon.benchmarks.lab.method.Journal;
import dev.tenon.benchmarks.lab.method.Lab;
import dev.tenon.benchmarks.lab.method.Size;
import dev.tenon.benchmarks.lab.method.Trial;
import dev.tenon.benchmarks.lab.method.Verdict;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LabTest {
  @TempDir static Path data;
  @TempDir Path directory;
  private final StringWriter printed = new StringWriter();

  private int lab(String out, String... arguments) {
    PrintWriter writer = new PrintWriter(printed);
    return LabCommand.commandLine()
        .setOut(writer)
        .setErr(writer)
        .execute(
            Stream.concat(
                    Stream.of(
                        "--tiny",
                        "--data",
                        data.toString(),
                        "--out",
                        directory.resolve(out).toString()),
                    Stream.of(arguments))
                .toArray(String[]::new));
  }

  private String read(String file) throws IOException {
    return Files.readString(directory.resolve(file));
  }

  @Test
  @Tag("long")
  void aTinyRunReportsEveryExperiment() throws IOException {
    assertThat(lab("all")).as("%s", printed).isZero();
    String page = read("all/report.html");
    assertThat(page.split("<svg ")).hasSizeGreaterThan(40);
    assertThat(page).contains("id='ours-elapsed'").doesNotContain("NaN", "<script", "src=");
  }

  @Test
  void aTinyRunIsReportedAndItsFiguresRepeat() throws IOException {
    assertThat(lab("all", "stoumpos-disks", "alencar-qb", "riedel-filter"))
        .as("%s", printed)
        .isZero();
    String page = read("all/report.html");
    assertThat(page)
        .contains("modelled time (s)", "<svg ")
        .doesNotContain("NaN", "<script", "src=");
    assertThat(directory.resolve("all/scratch")).doesNotExist();

    assertThat(lab("again", "stoumpos-disks", "alencar-qb")).isZero();
    for (String file : List.of("stoumpos-disks-1.csv", "alencar-qb-1.csv", "alencar-qb-4.csv")) {
      assertThat(read("again/" + file))
          .containsPattern("\n\\d+,\\d")
          .isEqualTo(read("all/" + file));
    }

    String journal = read("all/runs.journal");
    assertThat(lab("all", "--resume", "riedel-filter")).isZero();
    assertThat(read("all/runs.journal")).isEqualTo(journal);
    assertThat(page).contains(read("all/report.html").replaceFirst("(?s).*(<h2.*</div>).*", "$1"));
  }

  @Test
  void anUnknownExperimentIsRefused() {
    assertThat(lab("none", "ried")).isEqualTo(2);
    assertThat(printed.toString()).contains("there is no experiment ried");
  }

  @Test
  void aDifferentAnswerFailsTheExperiment() throws IOException {
    try (Databases databases = new Databases(data, directory.resolve("scratch"))) {
      Lab lab =
          new Lab(Size.TINY, databases, new Journal(directory.resolve("journal"), false), () -> {});
      Trial trial =
          lab.trial(databases.generated(Databases.table("r", 9, 30, "id")), "SELECT id FROM r");
      assertThat(trial.run()).isPresent();
      assertThat(trial.rephrased("SELECT 8 - id FROM r").run()).isPresent();
      assertThatThrownBy(() -> trial.rephrased("SELECT id / 2 * 2 + id % 3 FROM r").run())
          .hasMessageContaining("the answer differs");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0.5, 0.6, REPRODUCED",
    "0.5, 0.9, SAME_DIRECTION",
    "0.5, 0, SAME_DIRECTION",
    "0.5, 1, NOT_REPRODUCED",
    "1.11, 0.95, NOT_REPRODUCED",
    "2, NaN, NOT_REPRODUCED",
    "1, 1.2, REPRODUCED",
    "1, 1.3, NOT_REPRODUCED"
  })
  void aRatioIsJudgedByItsSideAndItsSize(double paper, double ours, Verdict verdict) {
    assertThat(Claim.ratio("", paper, ours).verdict()).isEqualTo(verdict);
  }
}
