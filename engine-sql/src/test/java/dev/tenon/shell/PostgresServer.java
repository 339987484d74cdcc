package dev.tenon.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;

/** A PostgreSQL server of the test's own, which listens only on a socket in its directory. */
final class PostgresServer implements AutoCloseable {
  private final Path directory;
  private final String programs;

  PostgresServer(Path directory) throws IOException, InterruptedException {
    this.directory = directory;
    this.programs = output(List.of("pg_config", "--bindir")).strip();
    Files.setPosixFilePermissions(directory, PosixFilePermissions.fromString("rwxrwxrwx"));
    asServer(
        "initdb",
        "--auth=trust",
        "--username=owner",
        "--encoding=UTF8",
        "--locale=C",
        "--no-sync",
        "data");
    asServer(
        "pg_ctl",
        "start",
        "--wait",
        "--pgdata=data",
        "--log=log",
        "-o",
        "-c listen_addresses= -c fsync=off -c timezone=UTC -k " + directory);
  }

  /** PostgreSQL refuses to run as root. */
  private void asServer(String program, String... arguments)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    if (System.getProperty("user.name").equals("root")) {
      command.addAll(List.of("runuser", "-u", "nobody", "--"));
    }
    command.add(programs + "/" + program);
    command.addAll(List.of(arguments));
    output(command);
  }

  /** Runs psql or pg_dump, and returns what it prints. */
  String client(String program, String... arguments) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(
                programs + "/" + program,
                "--host=" + directory,
                "--username=owner",
                "--dbname=postgres"));
    command.addAll(List.of(arguments));
    return output(command);
  }

  private String output(List<String> command) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(command).directory(directory.toFile()).redirectErrorStream(true).start();
    String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as("%s printed %s", command, printed).isZero();
    return printed;
  }

  @Override
  public void close() throws IOException, InterruptedException {
    asServer("pg_ctl", "stop", "--wait", "--pgdata=data", "--mode=immediate");
  }
}
