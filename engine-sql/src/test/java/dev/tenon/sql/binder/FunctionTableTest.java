package dev.tenon.sql.binder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.sql.function.FunctionRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Holds the manual's table of functions to what is registered. */
class FunctionTableTest {
  @Test
  void theManualListsExactlyTheFunctionsThatExist() throws IOException {
    String manual = Files.readString(Path.of("../docs/sql.md"));
    String section = manual.substring(manual.indexOf("## Functions")).split("\n## ", 2)[0];
    Set<String> listed =
        section
            .lines()
            .filter(line -> line.startsWith("| "))
            .map(line -> line.split("\\|", -1)[2])
            .flatMap(cell -> Pattern.compile("`([a-z0-9_]+)[^`]*`").matcher(cell).results())
            .map(name -> name.group(1))
            .collect(Collectors.toSet());
    assertThat(listed).containsExactlyInAnyOrderElementsOf(new FunctionRegistry().names());
  }
}
